"""Has the workers build an assignment's answer key."""

from grader.errors import InputError
from grader.key.cache import PackedKey, Recipe
from grader.key.fingerprint import installation_fingerprint
from grader.text import tr
from grader.workers.pool import WorkerDied, WorkerPool, in_threads


def packed_key(recipe: Recipe, pool: WorkerPool) -> PackedKey:
    """The workers build the exercises that the cache lacks. An error closes the pool."""

    def build(part: Recipe) -> bytes:
        try:
            return pool.run(Recipe.dumps, part)
        except WorkerDied as error:
            name = part.settings.exercise[0].id
            raise InputError(
                tr(
                    f"{part.origin}: exercise {name!r}: its cases cannot be built: {error}.",
                    f"{part.origin}: ejercicio {name!r}: no se pueden generar sus casos: {error}.",
                )
            ) from None

    # Or every thread would work it out at once.
    installation_fingerprint()
    numbered = list(enumerate(recipe.parts()))
    with in_threads(lambda item: (item[0], item[1].stored(build)), numbered, pool) as built:
        return PackedKey(
            recipe.settings, recipe.digest, tuple(part for _, part in sorted(built)), recipe.suite
        )
