"""`vicsek presets`."""


def presets() -> None:
    """List the presets, lessons and experiments that come with the program."""
    from vicsek_gui.experiments.shipped import experiments
    from vicsek_gui.scenarios import shipped

    lists = {
        "Presets (vicsek open, run, record or sweep NAME)": {
            k: v.title for k, v in shipped.presets().items()
        },
        "Lessons (vicsek open NAME)": {k: v.title for k, v in shipped.lessons().items()},
        "Experiments (vicsek sweep NAME)": {k: v.title for k, v in experiments().items()},
    }
    width = max(len(name) for titles in lists.values() for name in titles)
    blocks = (
        "\n".join([heading, *(f"  {name:<{width}}  {title}" for name, title in titles.items())])
        for heading, titles in lists.items()
    )
    print("\n\n".join(blocks))
