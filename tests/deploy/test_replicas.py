"""deploy/nginx.conf for real: two replicas under a prefix, inside another site's frame."""

import os
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from tests.harness.load import run_class
from tests.harness.page import Page
from tests.harness.servers import (
    ROOT,
    fetch,
    free_port,
    gunicorn,
    release_root,
    running,
    wait_until,
)

pytestmark = pytest.mark.deploy
SQUEEZED = {"Content-Encoding": "gzip"}


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.fixture
def site(tmp_path):
    """The address of the app, that of a course page that frames it, and one replica."""
    front, course = free_port(), free_port()
    url = f"http://127.0.0.1:{front}/tools/lv/"
    with gunicorn(WEB_CONCURRENCY="1") as first, gunicorn(WEB_CONCURRENCY="1") as second:
        shared, location = (
            (ROOT / f"deploy/nginx{end}.conf").read_text() for end in ("", "-location")
        )
        listen = f"listen 127.0.0.1:{front};" + f"listen [::1]:{front};" * has_ipv6()
        own = r"location / { return 200 'the site'; } location ~ \.js$ { return 404; }"
        recipe = f"{shared} server {{ {listen} {own}\n{location} }}"
        recipe = recipe.replace("/var/log/nginx/", "")
        for address, replica in (("127.0.0.1:8051", first), ("127.0.0.1:8052", second)):
            recipe = recipe.replace(address, replica.url.split("/")[2])
        frame = f'<link rel=icon href=data:,><iframe src="{url}#start=9,9" width=1300 height=700>'
        folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        (tmp_path / "nginx.conf").write_text(
            f"""daemon off; master_process off; pid nginx.pid; events {{}}
            http {{
                access_log off; {" ".join(f"{name}_temp_path {name};" for name in folders)}
                {recipe}
                server {{ listen 127.0.0.1:{course}; default_type text/html;
                    return 200 '{frame}'; }}
            }}"""
        )
        nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
        with running([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "error.log"], url):
            yield url, f"http://localhost:{course}/", psutil.Process(first.pid)


def test_a_replica_is_killed_under_load_and_nobody_notices(page, site):
    url, _, replica = site
    page = Page(page.driver, url).open("start=10,10")
    with ThreadPoolExecutor() as pool:
        load = pool.submit(run_class, url, students=60, seconds=8)
        for i in range(12):
            if i == 4:
                assert load.running()
                for process in (replica, *replica.children()):
                    process.kill()
            page.click(page.pixel(40 + 20 * i, 150))
            page.rest()
        assert [status for status, _ in load.result()] == [200] * 240
    assert page.trace("starts").shape == (2, 13)
    page.driver.refresh()
    assert len(page.rest().starts) == 13


def test_ipv6_is_served_and_the_log_has_no_query(site, tmp_path):
    url = site[0].replace("127.0.0.1", "[::1]") if has_ipv6() else site[0]
    assert "nullcline" in fetch(f"{release_root(url)}draft/words/680x590/380x220/light?K1=4321")
    logged = wait_until(lambda: "draft" in (text := (tmp_path / "lvapp.log").read_text()) and text)
    assert "K1" not in logged


def test_a_class_is_within_the_rate_limit_and_a_flood_is_not(site):
    """nginx counts these as calls, and the app turns them away at no cost."""
    target = urlsplit(release_root(site[0]))

    def statuses(count):
        connection, found = HTTPConnection(target.hostname, target.port, timeout=30), set()
        for _ in range(count):
            connection.request("POST", f"{target.path}_dash-update-component", headers=SQUEEZED)
            found.add((response := connection.getresponse()).status)
            response.read()
            if 429 in found:
                break
        connection.close()
        return found

    assert statuses(4 * 300) == {415}, "each of 300 students makes four calls at once"
    with ThreadPoolExecutor(8) as pool:
        assert 429 in set().union(*pool.map(statuses, [2500] * 8))


def test_it_works_in_a_frame_on_another_site(page, site):
    page.driver.get(site[1])
    page.driver.switch_to.frame(0)
    page.rest().preset(3).click()
    wait_until(lambda: "Founder control" in page.text("#verdict"))
    page.rest().find("#phase-plane").click()
    wait_until(lambda: len(page.starts) == 4)


def test_the_site_keeps_its_own_pages(site):
    assert fetch(site[0].removesuffix("tools/lv/")) == "the site"
