"""A robot program that calibrates the camera on its flange. It knows nothing of the simulator.

To rehearse it: gvsp-server serve, then with the URL that it prints
    curl -X PUT URL/api/sim/robot -d '{"follow": true}'
    python hand_eye_robot.py URL
"""

import json
import sys
import urllib.request

NODE = f"{sys.argv[1]}/api/v2/pipelines/0/nodes/rc_hand_eye_calibration"

# The flange's position in metres, and its quaternion as x, y, z and w. The first pose looks squarely at the grid.
TAUGHT_POSES = [
    ((0.450, 0.000, 0.600), (1.0000, 0.0000, 0.0000, 0.0000)),
    ((0.393, -0.200, 0.361), (-0.9659, 0.0153, -0.0533, 0.2528)),
    ((0.593, 0.087, 0.319), (-0.9430, -0.2277, 0.2425, 0.0075)),
    ((0.525, 0.205, 0.311), (0.9623, -0.0672, -0.0814, 0.2509)),
    ((0.294, 0.106, 0.389), (0.9430, -0.2211, 0.2194, 0.1170)),
    ((0.315, -0.317, 0.542), (-0.8796, 0.3751, 0.0471, 0.2886)),
    ((0.253, 0.293, 0.525), (0.8245, 0.4949, -0.0691, 0.2653)),
    ((0.185, 0.225, 0.562), (0.9080, 0.2793, 0.2322, 0.2086)),
]


def put(path, body):
    request = urllib.request.Request(f"{NODE}/{path}", json.dumps(body).encode(), method="PUT")
    request.add_header("Content-Type", "application/json")
    with urllib.request.urlopen(request, timeout=30) as answer:
        return json.load(answer)


def call(service, **args):
    response = put(f"services/{service}", {"args": args})["response"]
    if not response["success"]:
        sys.exit(f"{service} has failed with status {response['status']}: {response['message']}")
    return response


def move_robot_to(position, quaternion):
    """Command your robot here, wait until it stands still, and return the pose that it has reached."""
    return {
        "position": dict(zip("xyz", position, strict=True)),
        "orientation": dict(zip("xyzw", quaternion, strict=True)),
    }


settings = {"grid_width": 0.26, "grid_height": 0.18, "robot_mounted": True}
put("parameters", [{"name": name, "value": value} for name, value in settings.items()])
call("reset_calibration")
for slot, taught in enumerate(TAUGHT_POSES):
    print(f"slot {slot}:", call("set_pose", slot=slot, pose=move_robot_to(*taught))["message"])
result = call("calibrate")
call("save_calibration")
print(f"expected errors: {result['translation_error_meter'] * 1000:.3f} mm, {result['rotation_error_degree']:.4f} deg")
print(json.dumps(result["pose"]))
