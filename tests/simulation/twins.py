"""Slow, literal twins of the kernels. They read the request's JSON and share no code with them.

`simulate` gives, for each run, the time at which it ended and the focal abundance then.
"""

import numpy as np
from scipy.special import expit, logit


def simulate(model, start, horizon, runs, rng):
    """Run until `horizon`, or until the focal species or all of its rivals are lost."""
    if model["kind"] == "forest":
        times, adults = forest(model, start, horizon, runs, rng)
        return times, adults[:, model.get("focal", 0)]
    if model["kind"] in STEPS:
        return in_steps(model, start, horizon, runs, rng)
    if not has_individuals(model):
        return flow(model, start, horizon, runs, rng)
    return {"moran": moran, "logistic": logistic}[model["kind"]](model, start, horizon, runs, rng)


def has_individuals(model):
    return model.get("demographic_noise", True)


def capacity(model):
    if model["kind"] == "logistic" or "size" not in model:
        return np.inf
    return model["size"] * (2 if model["kind"] == "diploid" else 1)


def is_mixed(model, n):
    return (n >= 1) & (capacity(model) - n >= 1)


def environments(model, count, rng):
    law = model["environment"]
    if law["kind"] == "empirical":
        weights = np.array(law.get("weights") or np.ones(len(law["values"])))
        return rng.choice(law["values"], count, p=weights / weights.sum())
    noise = rng.normal(size=count) if law["kind"] == "gaussian" else rng.choice([-1, 1], count)
    return law.get("mean", 0) + law["sd"] * noise


def count(model, trials, chance, rng):
    if has_individuals(model):
        return rng.binomial(np.int64(trials), np.clip(chance, 0, 1))
    return trials * chance


def lottery(model, n, s, rng):
    deaths = count(model, n, model["turnover"], rng)
    if "size" not in model:
        recruits = n * model["turnover"] * np.exp(s)
        return n - deaths + (rng.poisson(recruits) if has_individuals(model) else recruits)
    rivals = model["size"] - n
    gaps = deaths + count(model, rivals, model["turnover"], rng)
    return n - deaths + count(model, gaps, n * np.exp(s) / (n * np.exp(s) + rivals), rng)


def diploid(model, n, s, rng):
    x, homozygote = n / capacity(model), np.exp(s)
    heterozygote = 1 + model.get("dominance", 0) * (homozygote - 1)
    both, one, none = x * x * homozygote, 2 * x * (1 - x) * heterozygote, (1 - x) ** 2
    return count(model, capacity(model), (both + one / 2) / (both + one + none), rng)


def serial_transfer(model, n, s, rng):
    x, f = n / model["size"], model["dilution"]
    early, late = np.zeros_like(x), -np.log(f) / np.minimum(np.exp(s), 1)
    for _ in range(60):
        time = (early + late) / 2
        is_full = f * x * np.exp(np.exp(s) * time) + f * (1 - x) * np.exp(time) > 1
        early, late = np.where(is_full, early, time), np.where(is_full, time, late)
    return count(model, model["size"], f * x * np.exp(np.exp(s) * time), rng)


STEPS = {"lottery": lottery, "diploid": diploid, "serial_transfer": serial_transfer}


def in_steps(model, start, horizon, runs, rng):
    length = model.get("turnover", 1)
    times, n = np.zeros(runs), np.full(runs, float(start))
    for step in range(1, round(horizon / length) + 1):
        going = is_mixed(model, n)
        s = environments(model, going.sum(), rng)
        n[going], times[going] = STEPS[model["kind"]](model, n[going], s, rng), step * length
    return times, n


def moran(model, start, horizon, runs, rng):
    size, spell = model["size"], model["size"] * model["dwell_time"]
    times, n, s = np.zeros(runs), np.full(runs, float(start)), environments(model, runs, rng)
    for event in range(1, round(horizon * size) + 1):
        x = n / size
        times[is_mixed(model, n)] = event / size
        if model.get("competition") == "local":
            is_duel = (rng.random(runs) < x) != (rng.random(runs) < x)
            n += is_duel * np.where(rng.random(runs) < 0.5 + s / 4, 1, -1)
        else:
            n += rng.random(runs) < x * np.exp(s) / (x * np.exp(s) + 1 - x)
            n -= rng.random(runs) < x
        if model.get("switching") == "periodic":
            switches = np.full(runs, event % round(spell) == 0)
        else:
            switches = rng.random(runs) < 2 / spell
        s[switches] = environments(model, switches.sum(), rng)
    return times, n


def spells(model, count, rng):
    if model.get("switching") == "periodic":
        return np.full(count, float(model["dwell_time"]))
    return rng.exponential(model["dwell_time"] / 2, count)


def logistic(model, start, horizon, runs, rng):
    times, n = np.zeros(runs), np.full(runs, float(start))
    s, change = environments(model, runs, rng), spells(model, runs, rng)
    while len(going := np.flatnonzero((n > 0) & (times < horizon))):
        births, deaths = n[going] * (1 + s[going]), n[going] * (1 + n[going] / model["size"])
        event = times[going] + rng.exponential(1 / (births + deaths))
        times[going] = np.minimum(event, np.minimum(change[going], horizon))
        is_birth = rng.random(len(going)) < births / (births + deaths)
        n[going] += (times[going] == event) * np.where(is_birth, 1, -1)
        over = going[times[going] == change[going]]
        s[over] = environments(model, len(over), rng)
        change[over] += spells(model, len(over), rng)
    return times, n


def velocity(model, z, s):
    """dz/dt, where z is ln n for the logistic and the logit of the frequency for Moran."""
    if model["kind"] == "logistic":
        return s - np.exp(z) / model["size"]
    if model.get("competition") == "local":
        return s + 0 * z
    return np.expm1(s) / (1 + expit(z) * np.expm1(s))


def flow(model, start, horizon, runs, rng, stride=0.01):
    """By the midpoint rule, so times of loss are late by up to one `stride`."""
    size, is_alone = model["size"], model["kind"] == "logistic"
    times, n = np.zeros(runs), np.full(runs, float(start))
    s, change = environments(model, runs, rng), spells(model, runs, rng)
    while len(going := np.flatnonzero(is_mixed(model, n) & (times < horizon))):
        mark = (np.floor(times[going] / stride + 1e-6) + 1) * stride
        end = np.minimum(mark, np.minimum(change[going], horizon))
        z, span = np.log(n[going]) if is_alone else logit(n[going] / size), end - times[going]
        z += span * velocity(model, z + span / 2 * velocity(model, z, s[going]), s[going])
        n[going], times[going] = np.exp(z) if is_alone else size * expit(z), end
        over = going[end == change[going]]
        s[over] = environments(model, len(over), rng)
        change[over] += spells(model, len(over), rng)
    return times, n


def forest(model, start, horizon, runs, rng, *, stops=True):
    """The time of each run's end, and every species' adults then."""
    raw, size, focal = np.array(model["recruitment"]), model["size"], model.get("focal", 0)
    means = raw.mean(axis=1, keepdims=True)
    table = model.get("scale", means) * (1 + model.get("amplitude", 1) * (raw / means - 1))
    competition = np.array(model.get("competition", np.ones((len(raw), len(raw)))))
    assert (size - start) % (len(raw) - 1) == 0, "the twin does not share out a remainder"
    adults = np.full((runs, len(raw)), (size - start) / (len(raw) - 1))
    adults[:, focal] = start
    times, saplings = np.zeros(runs), adults / size
    for year in range(1, int(horizon) + 1):
        going = (adults[:, focal] > 0) & ((adults > 0).sum(axis=1) > 1) | (not stops)
        x, bank = adults[going] / size, saplings[going]
        seeds = x * table.T[rng.integers(raw.shape[1], size=len(x))]
        crowding = 1 + bank * model.get("sapling_crowding", 0) + x * model.get("adult_crowding", 0)
        bank = model["sapling_survival"] * bank / crowding + seeds / (1 + seeds @ competition.T)
        alive = count(model, adults[going], model["adult_survival"], rng)
        gaps, shares = size - alive.sum(axis=1), bank / bank.sum(axis=1, keepdims=True)
        if has_individuals(model):
            trees = alive + rng.multinomial(gaps, shares)
        else:
            trees = alive + gaps[:, None] * shares
        adults[going], saplings[going], times[going] = (
            trees * (trees >= 1),
            bank * (trees >= 1),
            year,
        )
    return times, adults
