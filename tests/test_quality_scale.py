from pathlib import Path

import homeassistant
from homeassistant.util.yaml import load_yaml_dict

OURS = Path(__file__).parents[1] / "custom_components/ripple_control/quality_scale.yaml"
PLATINUM_IN_CORE = Path(homeassistant.__file__).parent / "components/peblar/quality_scale.yaml"


def test_each_of_home_assistants_rules_is_done_or_exempt_with_a_reason():
    rules = load_yaml_dict(OURS)["rules"]
    assert rules.keys() == load_yaml_dict(PLATINUM_IN_CORE)["rules"].keys()
    for rule in rules.values():
        assert rule == "done" or (rule["status"] in {"done", "exempt"} and rule["comment"])
