"""The sheet's tabs, a folder or a file each. views.py lists what they hold."""
