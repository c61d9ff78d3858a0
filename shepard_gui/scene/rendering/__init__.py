"""Turns a scene into pixels, in a window or off screen."""
