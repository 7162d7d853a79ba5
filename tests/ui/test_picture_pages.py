import io

from PIL import Image, ImageDraw

from simlab.files.picture_pages import picture_pages


def lines_of_text(count):
    image = Image.new("RGB", (400, 30 * count), "white")
    for n in range(count):
        ImageDraw.Draw(image).rectangle((10, 30 * n + 8, 300, 30 * n + 22), "black")
    image.save(saved := io.BytesIO(), "PNG")
    return saved.getvalue()


def test_a_short_picture_stays_whole():
    assert picture_pages(lines_of_text(7), aspect=2) == [lines_of_text(7)]


def test_a_tall_picture_is_cut_between_its_lines_and_loses_none():
    pages = [Image.open(io.BytesIO(png)).convert("L") for png in picture_pages(lines_of_text(30), aspect=2)]
    columns = [[page.getpixel((50, y)) for y in range(page.height)] for page in pages]
    assert len(pages) > 1 and all(column[0] == column[-1] == 255 for column in columns)
    assert sum(column.count(0) for column in columns) == 30 * 15
