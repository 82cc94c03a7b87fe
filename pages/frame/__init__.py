"""What surrounds every page: the router, the sidebar, the toolbar and the dialogs."""
