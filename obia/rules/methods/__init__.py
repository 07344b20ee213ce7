"""What a rule's ``method`` line names: the arithmetic that Cypher cannot do well."""
