"""Slow, literal versions of vectorised code. They share nothing with spawnlib but its inputs."""

import math

import numpy as np


def one_season(stock, alive, season, year, age, scales):
    """Fish of one age, by area and morph: their spawning, each fleet's catch, and the survivors."""

    def now(schedule):
        return np.broadcast_to(schedule, stock.shape)[:, :, season, year, age]

    start, part = sum(stock.season_lengths[:season]), stock.season_lengths[season]
    length, m = part / stock.ages_per_year, now(stock.natural_mortality)
    given = {fleet: now(f) for fleet, f in stock.fishing_mortality.items()}
    if stock.pope:
        whole = sum(given.values())
        taken = {k: scales[k] * (1 - np.exp(-whole * length)) * f / whole for k, f in given.items()}
        catch = {k: alive * np.exp(-m * length / 2) * share for k, share in taken.items()}
        f = -np.log(1 - sum(taken.values())) / length
    else:
        f = sum(scales[k] * rate for k, rate in given.items())
        dead = alive * (1 - np.exp(-(m + f) * length))
        catch = {k: dead * scales[k] * rate / (m + f) for k, rate in given.items()}
    spawn = 0.0
    if start <= stock.spawning_time < start + part:
        pf = pm = (stock.spawning_time - start) / part
        if stock.f_before_spawning is not None:
            pf, pm = now(stock.f_before_spawning), now(stock.m_before_spawning)
        spawn = (alive * np.exp(-(pf * f + pm * m) * length) * now(stock.spawning_output)).sum()
    alive = alive * np.exp(-(m + f) * length)
    if stock.sex_change is not None:
        alive = alive @ stock.sex_change[:, :, season, age]
    if stock.movement is not None:
        moves = stock.movement[..., year, :] if stock.movement.ndim == 6 else stock.movement
        alive = (alive[:, None] * moves[:, :, :, season, age]).sum(axis=0)
    return spawn, {k: (fish * now(stock.weight)).sum() for k, fish in catch.items()}, alive


def spawning_and_yield(stock, year, scale):
    """Follow one recruit, season by season, until no fish are left."""
    areas, morphs, seasons, _, ages = stock.shape
    scales = {k: 1 if k in stock.fixed_fleets else scale for k in stock.fishing_mortality}
    alive, spawning, caught, true_age = np.zeros((areas, morphs)), 0.0, 0.0, 0
    while true_age < ages or (stock.plus_group and alive.sum() > 1e-11):
        for season in range(seasons):
            if true_age < ages:
                alive = alive + stock.recruits[:, :, season, year, true_age]
            age = min(true_age, ages - 1)
            spawn, catch, alive = one_season(stock, alive, season, year, age, scales)
            spawning, caught = spawning + spawn, caught + sum(catch.values())
        true_age += 1
    return spawning, caught


def replayed(stock, numbers, recruits, removed, catches=None, response=lambda year, spawning: 1):
    """Spawning output by year, and the catches by season, with the fleets `removed`.

    The other fleets take `catches` if they are given. Recruits come of the year before's spawning.
    """
    from scipy.optimize import fsolve

    _, _, seasons, years, ages = stock.shape
    left = [fleet for fleet in stock.fishing_mortality if fleet not in removed]
    alive, spawning, taken = list(np.moveaxis(numbers, -1, 0)), np.zeros(years), {}

    def fish(x, season, year):
        scales = dict.fromkeys(removed, 0) | dict(zip(left, x))
        steps = [one_season(stock, alive[a], season, year, a, scales) for a in range(ages)]
        spawn, catch, survivors = zip(*steps)
        return sum(spawn), {k: sum(c[k] for c in catch) for k in scales}, list(survivors)

    def excess(x, season, year):
        return [fish(x, season, year)[1][k] - catches[year, season][k] for k in left]

    for year in range(years):
        alive[0] = np.full_like(alive[0], recruits[year] / alive[0].size)
        alive[0] *= response(year - 1, spawning[year - 1]) if year else 1
        for season in range(seasons):
            x = np.ones(len(left))
            if catches:
                x = fsolve(excess, x, (season, year), xtol=1e-9)
            spawn, taken[year, season], alive = fish(x, season, year)
            spawning[year] += spawn
        alive = [alive[0], *alive[:-2], alive[-2] + alive[-1] * stock.plus_group]
    return spawning, taken


def steepness_fish_by_fish(life, rng, shape, groups=200, fish=200):
    """Iwata's simulation as he describes it: a gamma M and a uniform draw per fish and age."""
    growth, (a, b), (slope, intercept) = life.growth, life.weight_length, life.batch_fecundity

    def length(age):
        elapsed = age - growth.age_at_zero_length
        return growth.asymptotic_length * (1 - math.exp(-growth.growth_rate * elapsed))

    recruit, days = a * length(0) ** b, math.floor(-365 * growth.age_at_zero_length)
    deaths = 0.0
    for day in range(days + 1):
        dry = life.egg_weight_g * (1000 * recruit / life.egg_weight_g) ** (day / days) / 4.76
        deaths += 2.2e-4 * dry**-0.85 if dry < 0.00504 else 5.26e-3 * dry**-0.25
    by_age = [
        (max(slope * length(age) + intercept, 0) / (1 + math.exp(5 - age)), a * length(age) ** b)
        for age in range(1, life.max_age + 1)
    ]
    result, scale = [], life.natural_mortality / shape
    for _ in range(groups):
        eggs = weight = 0.0
        for _ in range(fish):
            for eggs_at_age, weight_at_age in by_age:
                eggs += eggs_at_age
                weight += weight_at_age
                if rng.random() > math.exp(-rng.gamma(shape, scale)):
                    break
        alpha = eggs * life.spawnings * recruit * math.exp(-deaths) / weight
        x = alpha * 0.5 / life.natural_mortality
        result.append(x / (4 + x))
    return np.array(result)
