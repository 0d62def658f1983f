from psvd.dataset import Dataset
from psvd.io import images
from psvd.io.options import Options
from psvd.io.source import File
from psvd.io.text import read_text


def read_files(files: list[File], options: Options) -> Dataset:
    if len(files) > 1:
        return images.read_pictures(files, options)
    data = files[0].data
    return (images.read_photo if images.is_image(data) else read_text)(data, options)
