# A water heater's only switch. Never use it for machinery: it closes by itself.
# With no Home Assistant neither position is safe for ever, so it takes turns.
substitutions:
  name: hot-water
  friendly_name: Hot water
  relay_pin: GPIO16
  # It cannot know whether an emergency began while it had no power.
  at_power_on: ALWAYS_OFF

packages:
  relay: !include common/relay.yaml
  # As long as the longest unprotected boost through a bypass, and about one tankful.
  dead_man: !include { file: common/open-when-alone.yaml, vars: { after: 3h } }
  # It may have been opened for an emergency, so it waits as long as an approved receiver would (guide 5.6).
  keep_warm: !include { file: common/close-when-alone.yaml, vars: { after: 20h } }
