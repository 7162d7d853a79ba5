"""What serves many people at once: jobs, the cache and limits on requests. It knows nothing of markets."""
