"""What the sidebar's r components keep of the data, and what they lose."""

from dashboard.compute import study
from dashboard.views import frame
from dashboard.views.reconstruct import images, photo, table

current = study.current()
frame.show(
    current,
    photo.VIEWS if current.data.channels else images.VIEWS if current.data.image_shape else table.VIEWS,
)
