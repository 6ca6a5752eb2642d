"""Fails unless the generated Python client has every route with all its parameters, and reads what they answer.

It runs after calls.py, which has left an election and a lot named "lunch".
"""

import importlib
import inspect
import json
import os
import pkgutil
import re
from pathlib import Path
from typing import Any

from orderless_gateway_client import AuthenticatedClient, api

# A route is asked if these are all that it requires.
KNOWN = {"ledger": "voting", "election": "lunch", "lot": "lunch", "scope": "lunch", "height": 1}
ENDLESS = {"events"}


def folded(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def generated() -> dict[str, Any]:
    """Each route's function, by its folded name."""
    modules = [it.name for it in pkgutil.walk_packages(api.__path__, f"{api.__name__}.") if not it.ispkg]
    return {folded(name.rpartition(".")[2]): importlib.import_module(name).sync_detailed for name in modules}


def main() -> None:
    client = AuthenticatedClient(os.environ["ORDERLESS_GATEWAY"], token=os.environ["TOKEN"])
    functions = generated()
    answered = 0
    for methods in json.loads(Path("openapi.json").read_bytes())["paths"].values():
        for method, operation in methods.items():
            name = operation["operationId"]
            function = functions[folded(name)]
            taken = inspect.signature(function).parameters.keys() - {"client"}
            assert len(taken) == len(operation["parameters"]) + ("requestBody" in operation), name
            required = {
                parameter["name"] for parameter in operation["parameters"] if parameter.get("required")
            }
            if method != "get" or name in ENDLESS or not required <= KNOWN.keys():
                continue
            response = function(client=client, **{each: KNOWN[each] for each in required})
            assert response.parsed is not None or response.content == b"null", name
            answered += response.status_code == 200
    assert answered >= 40
    print(f"It has all {len(functions)} routes, and has read the answers of {answered}.")


main()
