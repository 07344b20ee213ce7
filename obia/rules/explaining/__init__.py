"""Why a region has its class, and why a feature exists."""
