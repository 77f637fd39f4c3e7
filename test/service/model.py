"""Random messages and faults against a running service: model.py SEED STEPS.

From time to time the faults end. Then the ledger must come to agree with the air by itself; and
once the messages that were refused have been sent again, the air must be what they asked for.
"""

import collections
import random
import sys

from lab import ENBS, MMES, Messages, Simulator, area, cells_of, eventually, info, run, send

ROUNDS = 6
rng = random.Random(int(sys.argv[1]))
messages = Messages()
simulator = Simulator()
running, ended, batch, down = [], [], [], set()
happened = collections.Counter()


class Alert:
    def __init__(self):
        self.level = rng.choice(["presidential", "extreme", "amber"])
        self.period, self.chain = 60, []
        self.new_text()
        self.new_area()
        self.say("Alert", self.infos())

    def new_text(self):
        languages = rng.choice([["en"], ["en"], ["en", "de"]])
        self.texts = {language: f"{language} {messages.count}" for language in languages}

    def new_area(self):
        self.area = None if rng.random() < 0.2 else rng.sample(ENBS, rng.randint(1, 7))
        self.enbs = set(self.area or ENBS)

    def new_period(self):
        self.period = rng.choice([30, 60, 90])

    def infos(self):
        self.enbs = set(self.area or ENBS)
        return "".join(info(text, self.area, self.level, self.period, language)
                       for language, text in self.texts.items())

    def say(self, kind, infos=""):
        self.chain.append(messages.write(kind, self.chain[-1:], infos))
        batch.append(self.chain[-1])
        if kind != "Cancel":
            self.last = self.chain[-1]
        else:
            self.cancel = self.chain.pop()

    def wanted(self):
        return {(cell, text, self.period) for cell in cells_of(self.enbs) for text in self.texts.values()}


def alert():
    if len(running) < 6:
        running.append(Alert())
    else:
        cancel()


def update():
    target = rng.choice(running)
    for change in rng.sample([target.new_text, target.new_area, target.new_period], rng.randint(1, 2)):
        change()
    target.say("Update", target.infos())


def cancel():
    if len(running) > 1:
        ended.append(running.pop(rng.randrange(len(running))))
        ended[-1].say("Cancel")


def partial_cancel():
    target = rng.choice(running)
    if len(target.enbs) > 1:
        enb = rng.choice(sorted(target.enbs))
        target.enbs.remove(enb)
        target.say("Cancel", f"<info>{area([enb])}</info>")


def repeat():
    batch.append(rng.choice(rng.choice(running + ended).chain))


def refusal():
    simulator.do("fault", mme=rng.choice(MMES), times=1, refuse="mme_capacity_exceeded")


def loss():
    fault = rng.choice([{"drop": True}, {"silent": True}, {"delay": 0.3}, {"no_indications": True}])
    simulator.do("fault", mme=rng.choice(MMES), times=rng.randint(1, 2), **fault)


def restart():
    """Only where the CBC can hear of it: a restart that no MME reports is beyond any ledger."""
    enb = rng.choice(ENBS)
    pool = {1: MMES[:2], 2: MMES[:2], 3: ["south"], 4: ["west"]}[enb // 10]
    if all(mme["associations"] for mme in simulator.do("status")["mmes"] if mme["mme"] in pool):
        if rng.random() < 0.3:
            simulator.do("fail", enbs=[f"001-01-{enb}"])
        simulator.do("restart", enbs=[f"001-01-{enb}"], pool=rng.random() < 0.5)


def outage():
    mme = down.pop() if down else None
    if mme:
        simulator.do("up", mme=mme)
    elif rng.random() < 0.5:
        flush()
        down.add(mme := rng.choice(MMES))
        simulator.do("down", mme=mme)


def flush():
    if batch:
        send(*batch, statuses=(0, 1))
    batch.clear()


def ledger_against_air():
    broadcasts = run("cbcctl", "status", "--json", "--brief")[0]["broadcasts"]
    if unsure := [broadcast for broadcast in broadcasts if broadcast["cells"]["uncertain"]]:
        return unsure
    believed = {(cell, part["message_identifier"], part["serial_number"])
                for name in {broadcast["alert"]["identifier"] for broadcast in broadcasts}
                for part in run("cbcstate", "cells", name)[0]["infos"]
                for group in part["groups"] if group["state"] in ("active", "confirmed")
                for cell in group["cells"]}
    actual = simulator.air("message_identifier", "serial_number")
    return sorted((item, "on the air" if item in actual else "believed") for item in believed ^ actual)


def wishes_against_air():
    wanted = set().union(*(alert.wanted() for alert in running))
    actual = simulator.air("text", "period")
    return sorted((item, "on the air" if item in actual else "wanted") for item in wanted ^ actual)


def settle():
    flush()
    simulator.do("clear")
    simulator.do("up")
    down.clear()
    simulator.do("wait", associations=1)
    eventually(ledger_against_air)
    send(*(alert.last for alert in running), *(alert.cancel for alert in ended), statuses=(0, 1))
    ended.clear()
    eventually(wishes_against_air)
    eventually(ledger_against_air)


def main():
    weights = {alert: 20, update: 30, cancel: 8, partial_cancel: 10, repeat: 6, refusal: 7, loss: 4,
               restart: 12, outage: 3}
    alert()
    for _ in range(ROUNDS):
        for step in rng.choices(list(weights), list(weights.values()), k=int(sys.argv[2]) // ROUNDS):
            step()
            happened[step.__name__] += 1
            if len(batch) >= 12:
                flush()
        settle()
    print(dict(happened))


main()
