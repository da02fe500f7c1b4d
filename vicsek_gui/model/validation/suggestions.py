"""What to tell somebody who gives a parameter the name that it has in a paper or in another program."""

import difflib
import re
from collections.abc import Collection, Iterable

_SYNONYMS = {
    "speed": "v0 vel velocity u u0 s0",
    "radius": "r0 rc rcut rint range cutoff interactionradius interactionrange vision perception",
    "n": "np nb num number count nbirds numbirds nparticles numparticles particles nagents agents population",
    "box": "lx l0 size boxsize boxlength boxwidth length width side systemsize",
    "box_height": "ly height",
    "box_depth": "lz depth",
    "dimensions": "dim dims ndim",
    "noise": "eta0 temperature noisestrength noiseamplitude noiselevel",
    "nearest": "nc knn topological neighbours neighbors",
    "view_angle": "fov fieldofview visionangle",
    "attraction": "cohesion",
    "repulsion": "separation",
    "boundary": "bc pbc periodic walls boundaries",
    "max_turn": "turnrate thetamax omegamax",
}
_CONVERSIONS = {
    "rho rho0 ρ ρ0 density": "The density ρ follows from n and box: set box = √(n/ρ), or n = ρ·box².",
    "dt δt deltat timestep": "A step is the unit of time: set speed = v·dt, and take T/dt steps.",
    "dr drot dθ dtheta diffusion rotationaldiffusion": (
        'For rotational diffusion, set noise_type = "gaussian" and noise = "σ rad", with σ = √(2·D_r·dt).'
    ),
    "sigma σ": 'For Gaussian noise of width σ, set noise_type = "gaussian" and noise = "σ rad".',
    "seed": "The seed is given apart: --seed, seed = 1 at the top of a file, or Simulation(p, seed=1).",
    "steps nsteps tmax t time": "The length of a run is given apart: --steps, or Simulation.run(steps).",
}


def suggestion(word: str, valid: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the valid word nearest to a misspelt one; or nothing."""
    nearest = difflib.get_close_matches(word.lower()[:80], list(valid), n=1, cutoff=0.6)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def advice_on(word: str, parameters: Collection[str]) -> str:
    """A sentence, with a leading space, that gives our name for a quantity or how to convert; or nothing."""
    word = re.sub(r"[\s_{}$\\-]", "", word.lower().replace("₀", "0"))
    for name, others in _SYNONYMS.items():
        if word in others.split() and name in parameters:
            return f" Did you mean {name}?"
    return next((f" {how}" for words, how in _CONVERSIONS.items() if word in words.split()), "")
