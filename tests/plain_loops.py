"""Slow, literal versions of vectorised code. They share nothing with spawnlib but its inputs."""

import math

import numpy as np


def spawning_and_yield(stock, year, scale):
    """Follow one recruit, season by season, until no fish are left."""
    areas, morphs, seasons, _, ages = shape = stock.shape
    natural, output, weight, entering = (
        np.broadcast_to(array, shape)[:, :, :, year]
        for array in (stock.natural_mortality, stock.spawning_output, stock.weight, stock.recruits)
    )
    fishing = scale * sum(np.broadcast_to(f, shape) for f in stock.fishing_mortality.values())
    alive, spawn, caught = np.zeros((areas, morphs)), 0.0, 0.0
    for true_age in range(400 if stock.plus_group else ages):
        age, clock = min(true_age, ages - 1), 0.0
        for season, length in enumerate(stock.season_lengths):
            if true_age < ages:
                alive = alive + entering[:, :, season, age]
            f = fishing[:, :, season, year, age]
            z = natural[:, :, season, age] + f
            if clock <= stock.spawning_time < clock + length:
                there = alive * np.exp(-z * (stock.spawning_time - clock))
                spawn += (there * output[:, :, season, age]).sum()
            caught += (alive * f / z * (1 - np.exp(-z * length)) * weight[:, :, season, age]).sum()
            alive, clock = alive * np.exp(-z * length), clock + length
            if stock.movement is not None:
                alive = (alive[:, None] * stock.movement[:, :, :, season, age]).sum(axis=0)
    return spawn, caught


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
    result = []
    for _ in range(groups):
        eggs = weight = 0.0
        for _ in range(fish):
            for age in range(1, life.max_age + 1):
                eggs += max(slope * length(age) + intercept, 0) / (1 + math.exp(5 - age))
                weight += a * length(age) ** b
                if rng.random() > math.exp(-rng.gamma(shape, life.natural_mortality / shape)):
                    break
        alpha = eggs * life.spawnings * recruit * math.exp(-deaths) / weight
        x = alpha * 0.5 / life.natural_mortality
        result.append(x / (4 + x))
    return np.array(result)
