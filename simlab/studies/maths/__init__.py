"""What is the market's mathematics? It is written from the described program alone."""
