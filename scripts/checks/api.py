#!/usr/bin/env python3
"""What scripts/checks/api needs of rustdoc's JSON, beyond cargo-semver-checks.

api.py promised FILE      prints FILE without the modules that are public but internal
api.py exports OLD NEW    fails if NEW lacks a name that OLD exports from another crate
"""

import json
import sys

# As in the table at the end of docs/architecture.md.
INTERNAL = {"orderless_sdk::abi", "orderless_client::ledger", "orderless_order::study"}


def load(path):
    with open(path, encoding="utf-8") as file:
        return json.load(file)


def find(crate, item_id):
    return crate["index"].get(str(item_id))


def name_of(item):
    return item["name"] or item["inner"].get("use", {}).get("name")


def drop_internal(crate):
    root = find(crate, crate["root"])
    module = root["inner"]["module"]
    module["items"] = [
        item_id for item_id in module["items"] if f"{root['name']}::{name_of(find(crate, item_id))}" not in INTERNAL
    ]


def exports(crate, module, path, parents=()):
    """Yields each public path under the module, and whether another crate defines it."""
    if module["id"] in parents:
        return
    parents = (*parents, module["id"])
    for item_id in module["inner"]["module"]["items"]:
        item = find(crate, item_id)
        if item["visibility"] != "public" or "#[doc(hidden)]" in json.dumps(item["attrs"]):
            continue
        use = item["inner"].get("use")
        target = find(crate, use["id"]) if use else item
        is_foreign = target is None or target["crate_id"] != 0
        is_module = not is_foreign and "module" in target["inner"]
        is_glob = use is not None and use["is_glob"]
        own_path = path if is_glob else f"{path}::{name_of(item)}"
        if not is_glob:
            yield own_path, is_foreign
        if is_module:
            yield from exports(crate, target, own_path, parents)


def all_exports(crate):
    root = find(crate, crate["root"])
    return set(exports(crate, root, root["name"]))


def lost_exports(old, new):
    kept = {path for path, _ in all_exports(new)}
    return sorted(path for path, is_foreign in all_exports(old) if is_foreign and path not in kept)


def main(command=None, *paths):
    if command == "promised" and len(paths) == 1:
        crate = load(paths[0])
        drop_internal(crate)
        print(json.dumps(crate))
    elif command == "exports" and len(paths) == 2:
        lost = lost_exports(load(paths[0]), load(paths[1]))
        if lost:
            sys.exit("error: no longer exported: " + ", ".join(lost))
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
