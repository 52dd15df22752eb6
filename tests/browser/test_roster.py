"""From an empty course to the printed stack, in Ukrainian, with a list that needs correcting."""

import re

from playwright.sync_api import expect

from tests.browser.test_story import PASSWORD, pdf_text, press

ROSTER = """Список студентів
№;Група;ПІБ;Шифр;Квиток
1;М-1;Бондар Олена;901;000147
2;;Ґудзь Євген;902;000247
1;М-2;Їжак Остап;903;000312
2;;Коваль Ірина;904;000455
"""


def test_the_deans_file_is_corrected_saved_and_printed_with_different_variants(
    start_epura, new_page
):
    service = start_epura("serve", "--port", 0, EPURA_WORKERS=1)
    page = new_page(locale="uk")
    page.goto(re.search(r"http\S+/setup/\S+", service.output)[0])
    account = {"name": "Ада", "username": "ada", "password1": PASSWORD, "password2": PASSWORD}
    for name, text in account.items():
        page.locator(f"#id_{name}").fill(text)
    page.keyboard.press("Enter")
    press(page, "Новий курс")
    page.locator("#id_title").fill("Будівельна механіка")
    press(page, "Створити курс")

    file = {"name": "група.csv", "mimeType": "text/csv", "buffer": ROSTER.encode("cp1251")}
    page.locator("#id_file").set_input_files(file)
    press(page, "Прочитати список")
    expect(page.get_by_role("row", name="Ґудзь")).to_contain_text("902")
    page.get_by_label("Шифр").select_option("ignore")
    expect(page.get_by_role("alert")).to_be_visible()
    page.get_by_label("Квиток").select_option("id")
    cells = page.get_by_role("row", name="Ґудзь").get_by_role("cell")
    expect(cells).to_contain_text(["2", "Ґудзь Євген", "000247", "М-1"])
    press(page, "Зберегти список")

    page.locator(".tile:has([value=force-method-frame]) img").click()
    press(page, "Опублікувати")
    expect(page.locator(".notice.warning")).to_contain_text("Бондар Олена (М-1); Ґудзь Євген (М-1)")
    press(page, "Дати всім різні варіанти")
    expect(page.get_by_role("status")).to_contain_text("Ґудзь Євген")
    expect(page.locator(".notice.warning")).to_have_count(0)
    printed = pdf_text(page, "Усі аркуші для друку")
    assert re.search("000147.*000247.*000312.*000455", printed, re.DOTALL)
    assert len(set(re.findall(r"Варіант (\d\d)", printed))) == 4
