"""The program that replay.py measures: it copies the poles that are kept for its problem."""

import json
import sys

folder, plan, answers = sys.argv[1:]
with open(f"{folder}/run.json") as settings, open(answers) as kept, open(plan, "w") as out:
    run = json.load(settings)
    json.dump(json.load(kept)[f"{run['instance']} {run['scenario']}"], out)
