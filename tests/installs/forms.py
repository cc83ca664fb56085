"""Filling in the forms over HTTP, where each has to be serialised for the frontend."""

_FLOWS = "config/config_entries"


def fill_in(server, start, *answers):
    """Return the page that the answers lead to. `start` names a handler, and perhaps what is to be changed."""
    flows = f"{_FLOWS}/flow" if isinstance(start["handler"], str) else f"{_FLOWS}/subentries/flow"
    page = server.answer(flows, start)
    for answer in answers:
        assert not page.get("errors"), page
        page = server.answer(f"{flows}/{page['flow_id']}", answer)
    return page


def save(server, start, *answers):
    page = fill_in(server, start, *answers)
    assert page["type"] == "create_entry" or page.get("reason") == "reconfigure_successful", page
    return page


def choose(step):
    return {"next_step_id": step}


def open_every_page(server, start, *path):
    """Yield the step of each page that menus lead to. No form is sent, so none tries a device or a web site."""
    page = fill_in(server, start, *map(choose, path))
    yield page.get("step_id")
    for step in page.get("menu_options", ()):
        if step not in path and not step.startswith("forget"):
            yield from open_every_page(server, start, *path, step)
