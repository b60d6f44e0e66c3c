# deploy/build gathers the sources named here in one folder, and runs nfpm there.
name: seatecg
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
priority: optional
maintainer: The seatecg project
license: Apache-2.0
description: |
  ECG and heart rate variability from an airplane seat
  A daemon that reads a capacitive ECG and four backrest force sensors, judges
  when the ECG can be trusted, stores each flight and alerts the crew over MQTT.
  It is not a certified medical device.
depends: [passwd]
recommends: [systemd, udev, ca-certificates]

contents:
  - {src: seatecg, dst: /usr/bin/seatecg, file_info: {mode: 0755}}
  - {src: default.toml, dst: /etc/seatecg/seatecg.toml, type: config, file_info: {mode: 0644}}
  - {src: seatecg.service, dst: /usr/lib/systemd/system/seatecg.service, file_info: {mode: 0644}}
  - {src: seatecg.rules, dst: /usr/lib/udev/rules.d/55-seatecg.rules, file_info: {mode: 0644}}
  - {src: completion.bash, dst: /usr/share/bash-completion/completions/seatecg, file_info: {mode: 0644}}
  - {src: completion.zsh, dst: /usr/share/zsh/vendor-completions/_seatecg, file_info: {mode: 0644}}
  - {src: completion.fish, dst: /usr/share/fish/vendor_completions.d/seatecg.fish, file_info: {mode: 0644}}
  - {src: LICENSE, dst: /usr/share/doc/seatecg/copyright, file_info: {mode: 0644}}
  - {src: docs, dst: /usr/share/doc/seatecg/manual, type: tree}
  - {src: mosquitto, dst: /usr/share/doc/seatecg/deploy/mosquitto, type: tree}

scripts:
  postinstall: postinst
  preremove: prerm
  postremove: postrm
