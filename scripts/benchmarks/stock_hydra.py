"""An empty Hydra job, for the cost of Hydra's own launchers."""

import hydra
from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig

ConfigStore.instance().store("empty", {"seed": 0})


@hydra.main(version_base=None, config_name="empty")
def job(_: DictConfig) -> None:
    pass


if __name__ == "__main__":
    import sys
    from contextlib import nullcontext

    from orchestrator.execute.cluster import connect

    with connect(None, None, False) if "hydra/launcher=ray" in sys.argv else nullcontext():
        job()
