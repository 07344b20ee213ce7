"""The steps from a scene to a finished project, and which of them a change runs again."""
