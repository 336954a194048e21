"""Every model, by name."""

from hotfluid._errors import unknown
from hotfluid.models.mbwr import MBWR
from hotfluid.models.model import Model
from hotfluid.models.tsien import TSIEN, TSIEN_IMPROVED
from hotfluid.models.vhl import VHL
from hotfluid.models.vlw import VLW

#: Best first: a potential's default is the first that takes it.
MODELS = {model.name: model for model in (MBWR, VHL, TSIEN, VLW, TSIEN_IMPROVED)}


def find_model(name: object) -> Model:
    if (model := MODELS.get(str(name).lower().replace("_", "-"))) is None:
        raise unknown("model", name, MODELS)
    return model
