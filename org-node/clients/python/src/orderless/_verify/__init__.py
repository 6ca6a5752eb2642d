"""Offline verification. Nothing here touches the network."""
