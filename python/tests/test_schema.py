"""`epiflux schema` says what the compiler does."""

import copy
import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

import epiflux as ef

ROOT = Path(__file__).parents[2]
FIXTURES = sorted(ROOT.glob("crates/epiflux/tests/fixtures/scenario-format-*/*.toml"))
# It is like no key or word, so the compiler answers it with all that it knows.
STRANGER = "?"


@pytest.fixture(scope="module")
def schema():
    return json.loads(subprocess.check_output([sys.executable, "-m", "epiflux", "schema"], cwd=ROOT / "python"))


def faults(schema, content):
    """As in an editor, a date is text."""
    return [
        fault.message for fault in Draft7Validator(schema).iter_errors(json.loads(json.dumps(content, default=str)))
    ]


def shapes(schema):
    """This schema, and all within it."""
    yield schema
    inner = [*schema.get("properties", {}).values(), *schema.get("anyOf", [])]
    for each in [*inner, schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(each, dict):
            yield from shapes(each)


def pairs(schema, value, path=()):
    """Each value of a scenario, with its path and the first shape that it fits."""
    for shape in schema.get("anyOf", []):
        if not faults(shape, value):
            yield from pairs(shape, value, path)
            return
    yield path, value, schema
    if isinstance(value, dict):
        for key, each in value.items():
            yield from pairs(schema.get("properties", {}).get(key, schema["additionalProperties"]), each, (*path, key))
    elif isinstance(value, list):
        for index, each in enumerate(value):
            yield from pairs(schema["items"], each, (*path, index))


def with_stranger(content, path):
    content = table = copy.deepcopy(content)
    for key in path[:-1]:
        table = table[key]
    table[path[-1]] = STRANGER
    return content


def offered(content):
    """The keys or the words that the compiler lists when it refuses this, if it does."""
    try:
        ef.Scenario(content).describe()
    except ef.InputError as error:
        if found := re.search(r"(?:has no key|there is no ([a-z ]+)) `\?`.*write one of: (.*)", str(error), re.DOTALL):
            # These are the scenario's own names, and no part of the language.
            return None if re.match("state|layer|trait|policy", found[1] or "") else set(found[2].split(", "))
    return None


def test_it_is_a_schema_that_explains_each_key(schema):
    Draft7Validator.check_schema(schema)
    keys = [each for shape in shapes(schema) for each in shape.get("properties", {}).items()]
    assert keys and [name for name, shape in keys if not shape.get("description")] == []


def test_its_defaults_fit_their_keys(schema):
    with_default = [shape for shape in shapes(schema) if "default" in shape]
    assert [fault for shape in with_default for fault in faults(shape, shape["default"])] == []
    assert [schema["properties"][key].get("default") for key in ("dt", "order", "steps")] == [1, "synchronous", None]


def test_every_scenario_that_we_have_fits_it(schema):
    files = [*ROOT.glob("crates/epiflux-core/presets/*.toml"), *ROOT.glob("examples/*.toml"), *FIXTURES]
    contents = [(file.name, tomllib.loads(file.read_text(encoding="utf-8"))) for file in files]
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        blocks = map(tomllib.loads, re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
        contents += [(page.name, block) for block in blocks if "steps" in block]
    assert {"sir.toml", "measles.toml", "city.toml", "README.md", "policies.md"} <= {name for name, _ in contents}
    assert [(name, fault) for name, content in contents for fault in faults(schema, content)] == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("stop_when_clear", "stop_when_cleared"),
        ("caught_from", "catch_from"),
        ("days_back", "day_back"),
        ("column =", "colum ="),
        ('"households"', '"household"'),
        ('ageing = "age"', "ageing = true"),
    ],
)
def test_a_slip_does_not_fit_it(schema, right, wrong):
    assert faults(schema, tomllib.loads(FIXTURES[0].read_text(encoding="utf-8").replace(right, wrong)))


@pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
def test_it_has_the_keys_and_the_words_that_the_compiler_knows(schema, monkeypatch):
    tried = []
    for file in FIXTURES:
        monkeypatch.chdir(file.parent)
        content = tomllib.loads(file.read_text(encoding="utf-8"))
        for path, value, shape in pairs(schema, content):
            if isinstance(value, dict):
                known, place = shape.get("properties"), (*path, STRANGER)
            elif isinstance(value, str):
                known, place = shape.get("enum"), path
            else:
                continue
            if isinstance(value, dict) or value not in content["parameters"]:
                assert offered(with_stranger(content, place)) == (known and set(known)), (file.name, path)
                tried.append(known)
    lists = [shape.get("properties") or shape.get("enum") for shape in shapes(schema)]
    assert [list(known) for known in lists if known and known not in tried] == [], "add a fixture that uses these"
