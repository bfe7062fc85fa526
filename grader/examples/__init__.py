"""Questions that ask for an example. Any answer with the property is right, so their keys hold no answer."""
