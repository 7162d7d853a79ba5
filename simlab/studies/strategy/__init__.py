"""The price-maker: the offer that earns one generator the most, given how the market will clear."""
