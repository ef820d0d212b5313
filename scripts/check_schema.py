"""Checks the model file's schema with an outside validator: it must accept every example, and refuse slips.

Usage: check_schema.py PATH_TO_AXITHERM
"""

import json
import subprocess
import sys
from pathlib import Path

import json5
from jsonschema import Draft202012Validator

EXAMPLES = Path(__file__).parent.parent / "examples"


def main() -> None:
    schema = json.loads(subprocess.run([sys.argv[1], "schema"], check=True, capture_output=True).stdout)
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)
    models = {path.name: json5.loads(path.read_text(encoding="utf-8")) for path in EXAMPLES.glob("*.json")}
    for model in models.values():
        validator.validate(model)
    for name in ("collimator.json", "collimator-contact.json"):
        assert not validator.is_valid(models[name] | {"mesh": {"sise": 1}})
        assert not validator.is_valid(models[name] | {"regions": [{"name": "a", "material": 3}]})
    assert not validator.is_valid(
        {key: value for key, value in models["ring.json"].items() if key != "units"}
    )
    print(f"the schema accepts all {len(models)} examples")


if __name__ == "__main__":
    main()
