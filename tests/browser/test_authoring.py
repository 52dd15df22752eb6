"""An instructor builds a beam of their own in Ukrainian, and publishes it."""

import re

from playwright.sync_api import expect

from tests.browser.test_story import PASSWORD, fits_its_screen, press


def add_row(page, table, cells):
    """Types into the blank last row, which then grows another below it."""
    rows = page.locator(f'[id="f.{table}"] [data-row]')
    row = rows.nth(rows.count() - 1)
    for label, text in cells.items():
        cell = row.locator("label").filter(has=page.get_by_text(label, exact=True))
        if cell.locator("select").count():
            cell.locator("select").select_option(label=text)
        else:
            cell.locator("input").fill(text)
    return row


def test_an_instructor_builds_a_scheme_and_publishes_it(start_epura, new_page):
    service = start_epura("serve", "--port", 0, EPURA_WORKERS=1)
    page = new_page(locale="uk")
    page.goto(re.search(r"http\S+/setup/\S+", service.output)[0])
    for name, text in {"name": "Ада Коваль", "username": "ada"}.items():
        page.locator(f'main [name="{name}"]').fill(text)
    for password in page.locator("[type=password]").all():
        password.fill(PASSWORD)
    page.keyboard.press("Enter")

    press(page, "Бібліотека задач")
    press(page, "Нова задача")
    page.get_by_label("Назва").fill("Балка із защемленням")
    page.get_by_label("Що робитимуть студенти").select_option("force-method-frame")
    press(page, "Створити задачу")
    outcome = page.locator("#outcome")
    press(page, "Змінити дані")
    page.locator("textarea").first.fill("F, кН\tl, м\tq\th\n32\t4\t1\t1\n16\t2,5\t1\t1")
    press(page, "Схеми")  # At once: the link must wait for the table to be saved.
    expect(outcome).to_contain_text("F = 32 кН")

    for name, x in [("A", "0"), ("B", "l"), ("Зайвий", "9")]:
        spare = add_row(page, "nodes", {"Назва": name, "x": x, "y": "0"})
    spare.get_by_role("button", name="Видалити рядок").click()
    add_row(page, "members", {"Початок": "A", "Кінець": "B"})
    add_row(page, "supports", {"Вузол": "B", "Тип": "Шарнірно-рухома, тримає y"})
    expect(outcome.locator(".notice.error")).to_contain_text("A (")
    add_row(page, "supports", {"Вузол": "A", "Тип": "Жорстке защемлення"})
    expect(outcome).to_contain_text("Ступінь статичної невизначеності: 1")
    load = add_row(page, "loads", {"Або на стержні": "AB", "Від його початку": "3", "Fy": "-P"})
    expect(load.get_by_label("Fy")).to_have_class("faulty")

    page.context.set_offline(True)
    load.get_by_label("Fy").fill("-F")
    expect(page.get_by_role("status")).to_contain_text("Ще не збережено")
    page.context.set_offline(False)
    expect(page.get_by_role("status")).to_have_text("Збережено.")

    press(page, "Публікація")
    press(page, "Перевірити й опублікувати")
    expect(page.get_by_text("Варіанти: 10")).to_be_visible()  # The beam of 2.5 m.
    press(page, "Схема 0")
    expect(page.locator(".faulty")).to_have_value("3")
    page.locator(".faulty").fill("0,5*l")
    # 3Fl/16 at the fixed end, with F = 16 and l = 2.5.
    expect(outcome.locator(".ts-figures").nth(1)).to_contain_text("7,5")
    page.set_viewport_size({"width": 360, "height": 740})
    assert fits_its_screen(page)

    press(page, "Публікація")
    press(page, "Перевірити й опублікувати")
    expect(page.get_by_role("heading", name="Редакцію 1 опубліковано")).to_be_visible()
    expect(page.locator("#state")).to_have_text("Можна видавати")
