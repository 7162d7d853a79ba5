"""What the diagram says. assets/canvas draws it."""
