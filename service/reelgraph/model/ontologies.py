"""The ontologies that the triple store holds and the site shows."""

from reelgraph import assets
from reelgraph.model.roles import all_roles
from reelgraph.model.terms import literal

# An ontology that ends with this line gets the labels of the roles after it.
_ROLES_FOLLOW = "# The roles, from roles.toml\n"


def ontologies() -> dict[str, str]:
    """Each one's name with its Turtle."""
    paths = sorted(assets.ONTOLOGY.glob("*.ttl"))
    found = {path.stem: path.read_text("utf-8-sig") for path in paths}
    return {
        name: text + _role_labels() if text.endswith(_ROLES_FOLLOW) else text
        for name, text in found.items()
    }


def _role_labels() -> str:
    return "".join(
        f"{p} rdfs:label {', '.join(literal(name, tag) for tag, name in role.names)} .\n"
        for role in all_roles()
        for p in dict.fromkeys((role.property, role.on_work))
    )
