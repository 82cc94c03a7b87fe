"""The frame around the pages: one visitor's state, links, caching and background work."""
