// The pages, in the order of the navigation. Each is the module pages/ID.js; its icon is a path on a 24 px grid.

export const PAGES = [
  {
    id: "overview", group: "Live", title: "Overview", summary: "What the camera sees, and who is using it.",
    icon: "M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z",
  },
  {
    id: "camera", group: "Live", title: "Camera", summary: "The rectified images, their exposure, and the I/O lines.",
    icon: "M3 8h4l2-3h6l2 3h4v11H3zM12 9.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7z",
  },
  {
    id: "depth", group: "Live", title: "Depth", summary: "Distances from stereo matching.",
    icon: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  },
  {
    id: "dynamics", group: "Live", title: "Dynamics", summary: "The camera's own motion, from odometry and SLAM.",
    icon: "M4 19c8 0 1-11 9-11h7M17 5l3 3-3 3",
  },
  {
    id: "camera-calibration", group: "Calibration", title: "Camera calibration",
    summary: "Check the stereo calibration with the grid, and renew it.",
    icon: "M4 4h16v16H4zM4 9.3h16M4 14.7h16M9.3 4v16M14.7 4v16",
  },
  {
    id: "hand-eye", group: "Calibration", title: "Hand-eye calibration",
    summary: "Find the camera's pose relative to a robot.",
    icon: "M4 21h10M9 21l-3-9 7-7 5 4M21 8l-3 1v4M6 12h.01",
  },
  {
    id: "test-bench", group: "Device", title: "Test bench", worksUnplugged: true,
    summary: "Watch a client's commands, and put it through faults.",
    icon: "M9 3h6M10 3v6l-5 10a1.4 1.4 0 0 0 1 2h12a1.4 1.4 0 0 0 1-2L14 9V3M7.5 15h9",
  },
  {
    id: "logs", group: "Device", title: "Logs", summary: "What the device has noted, newest first.",
    icon: "M4 6h.01M4 12h.01M4 18h.01M8 6h12M8 12h12M8 18h8",
  },
  {
    id: "system", group: "Device", title: "System", summary: "Network, time, licence and maintenance.",
    icon: "M4 7h9M17 7h3M4 17h3M11 17h9M13 4.5h4v5h-4zM7 14.5h4v5H7z",
  },
];
