PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
# Debian's nmh owns lib/mh.
LIBDIR ?= $(PREFIX)/lib/mh-mime
MANDIR ?= $(PREFIX)/share/man
BASHDIR ?= $(PREFIX)/share/bash-completion/completions
ZSHDIR ?= $(PREFIX)/share/zsh/site-functions
FISHDIR ?= $(PREFIX)/share/fish/vendor_completions.d
# Other programs have mmh's names, so they are linked only on request: EXTRA_LINKS="show next prev".
EXTRA_LINKS ?=

CLASSIC = mhlist mhshow mhstore
# Directories count too, since they change when a file is removed.
SOURCES := $(shell find src packaging) build.mjs package.json

# Everything outside LIBDIR is a link into it. Each line is a link and its target there.
# zsh has an _mh of its own, for the rest of nmh, which ours must not hide.
LINKS = { \
	for name in $(CLASSIC) $(EXTRA_LINKS); do echo "$(BINDIR)/$$name:dist/mh.js"; done; \
	for page in man/*.[15]; do echo "$(MANDIR)/man$${page\#\#*.}/$${page\#man/}:$$page"; done; \
	for name in mh $(CLASSIC); do \
		echo "$(BASHDIR)/$$name:completions/mh.bash"; echo "$(FISHDIR)/$$name.fish:completions/mh.fish"; \
	done; \
	echo "$(ZSHDIR)/_mh-mime:completions/_mh"; }

# Relative links work under DESTDIR too. Not every ln has -r.
RELATIVE = path.relative(...process.argv.slice(1).map((each) => fs.realpathSync(each)))

.PHONY: all archives demo picture test lint bench mutate compare-html compare-documents compare-print compare-quotes install uninstall clean

# A build that fails half-way must not pass for a fresh one.
.DELETE_ON_ERROR:

all: dist/mh.js

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --include=dev

dist/mh.js: node_modules/.package-lock.json $(SOURCES)
	node build.mjs

# They need micromamba, mandoc, zip and binutils. For macOS: make archives TARGET=macos-arm64 NODE=node-v24.16.0-darwin-arm64
archives: all
	node packaging/archives.mjs $(TARGET) $(if $(filter command line,$(origin NODE)),"$(NODE)")

demo: all
	dist/mh.js store -attachments docs/sample/export.zip -unique -directory attachments -as '%{folder}/%{date} %{name}'

# The pictures in the README. They need Chromium and pdftoppm.
picture: all
	pages=$$(mktemp -d) && trap 'rm -rf "$$pages"' EXIT && \
	TZ=UTC dist/mh.js store -html -attachments -unique -noverbose docs/sample/export.zip -directory "$$pages" && \
	chromium --headless --no-sandbox --hide-scrollbars --host-resolver-rules='MAP * ~NOTFOUND' \
		--window-size=860,455 --screenshot="$(CURDIR)/docs/index-page.png" "$$pages/index.html" && \
	TZ=UTC dist/mh.js store -pdf -attachments -noverbose docs/sample/export.zip -bates LEE-0001 -outfile "$$pages/all.pdf" && \
	pdftoppm -png -singlefile -r 60 -f 1 "$$pages/all.pdf" docs/pdf-page

test: all
	npx jest

lint: node_modules/.package-lock.json
	npx eslint .
	npx tsc
	npx prettier --check .

bench: all
	SCALE="$(SCALE)" ONLY="$(ONLY)" BESIDE="$(BESIDE)" node test/bench/run.mjs

mutate: node_modules/.package-lock.json
	DIR="$(DIR)" SAMPLE="$(SAMPLE)" SEED="$(SEED)" BUDGET="$(BUDGET)" ONLY="$(ONLY)" node test/mutate/run.mjs

compare-documents: all
	DIR="$(DIR)" node test/bench/compare-documents.mjs

compare-print: all
	SAMPLE="$(SAMPLE)" node test/bench/compare-print.mjs

compare-quotes: all
	node test/bench/compare-quotes.mjs

compare-html: all
	node test/bench/compare-html.mjs

install: all
	rm -rf "$(DESTDIR)$(LIBDIR)/dist"
	mkdir -p "$(DESTDIR)$(LIBDIR)"
	cp -R dist completions man package.json "$(DESTDIR)$(LIBDIR)"
	rm -rf "$(DESTDIR)$(LIBDIR)/dist/archives" "$(DESTDIR)$(LIBDIR)/node_modules"
	chmod -R a+rX "$(DESTDIR)$(LIBDIR)"
	@main=mh; if [ -d "$(DESTDIR)$(BINDIR)/mh" ]; then main=mh-mime; \
		echo "$(BINDIR)/mh is a directory (nmh's), so the command is installed as mh-mime"; fi; \
	{ echo "$(BINDIR)/$$main:dist/mh.js"; $(LINKS); } | while IFS=: read -r link target; do \
		link="$(DESTDIR)$$link"; \
		case "$$(readlink "$$link")" in */$(notdir $(LIBDIR))/*) rm "$$link" ;; esac; \
		if [ -e "$$link" ] || [ -L "$$link" ]; then echo "$$link is another program's, and stays"; continue; fi; \
		mkdir -p "$$(dirname "$$link")" || exit 1; \
		relative=$$(node -p "$(RELATIVE)" "$$(dirname "$$link")" "$(DESTDIR)$(LIBDIR)/$$target"); \
		ln -s "$$relative" "$$link" || exit 1; \
	done

uninstall:
	@{ for name in mh mh-mime show next prev; do echo "$(BINDIR)/$$name:"; done; $(LINKS); } | \
	while IFS=: read -r link target; do \
		case "$$(readlink "$(DESTDIR)$$link")" in */$(notdir $(LIBDIR))/*) rm "$(DESTDIR)$$link" || exit 1 ;; esac; \
	done
	cd "$(DESTDIR)$(LIBDIR)" 2>/dev/null && rm -rf dist completions man node_modules package.json || true
	rmdir "$(DESTDIR)$(LIBDIR)" 2>/dev/null || true

clean:
	rm -rf dist attachments
