"""Rule files: their headers, what their Cypher reads, and folders of them."""
