"""The forms. A part's steps serve both its own flow and the site's first one."""
