"""The mouse tools of the viewport. They only listen and draw: their geometry is in `larviz.modelling`."""
