"""Automatic layout of the diagram."""
