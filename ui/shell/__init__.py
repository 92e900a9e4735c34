"""The application and its main window: where the session, the panels, the menus and the commands are wired together."""
