"""`ray start`, without the API server that would call cloud metadata addresses."""

from ray.scripts.scripts import main

from orchestrator.execute.cluster import without_api_server

with without_api_server():
    main()
