# Copy this to .github/workflows/. It runs in a checkout of gvsp-server; in your own project, install gvsp-server from
# its git URL, and name your own tests and client.
name: camera tests
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Allow private networks
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Install
        run: |
          sudo apt-get update
          sudo apt-get install -y gir1.2-aravis-0.8 python3-gi
          pip install . pytest viva-genicam
      - name: Test with the pytest plugin
        run: pytest examples/tests
      - name: Test a program in any language, on a link that loses packets
        run: >
          gvsp-server lab --source pattern --size 320x240 --fault loss=1% --record session.pcap
          -- sh -c '/usr/bin/python3 examples/aravis_grab.py "$GVSP_ADDRESS" frame.pgm'
      - name: Keep the traffic for Wireshark
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          path: session.pcap
