"""What the diagram says. assets/diagram draws it."""
