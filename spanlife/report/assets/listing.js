"use strict";
// A long table. Only one page of its rows is in the document, so it sorts and filters at once.

class Listing {
  static PAGE = 25;

  static text(value) {
    if (typeof value !== "number") return value ?? "–";
    if (value && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7)) return value.toExponential(2);
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
  }

  constructor(element, { columns, rows, shown, named }) {
    Object.assign(this, { columns, rows, shown, named, order: rows, matching: rows, start: 0, sorted: -1, picked: null });
    const make = (tag, properties, ...children) => {
      const made = Object.assign(document.createElement(tag), properties);
      made.append(...children);
      return made;
    };
    this.make = make;
    this.body = element.querySelector("tbody");
    this.headings = [...element.querySelectorAll("th")];
    this.headings.forEach((heading, column) => {
      heading.replaceChildren(make("button", { onclick: () => this.sort(column) }, heading.textContent));
    });
    this.search = make("input", { type: "search", placeholder: "Filter by any words, such as: root web", ariaLabel: "Filter" });
    this.search.oninput = () => this.filter();
    this.count = make("span");
    this.buttons = [["Previous", -1], ["Next", 1]].map(([label, way]) => (
      make("button", { onclick: () => { this.start += way * Listing.PAGE; this.show(); } }, label)));
    this.card = make("div", { className: "card", hidden: true });
    element.querySelector(".rows")?.remove();
    element.querySelector(".scroll").before(make("div", { className: "tools" }, this.search, this.count, ...this.buttons));
    element.prepend(this.card);
    document.addEventListener("pick", ({ detail }) => this.pick(detail));
    this.show();
  }

  // Empty cells come last, whichever way it runs.
  sort(column) {
    this.way = this.sorted === column ? -this.way : 1;
    this.sorted = column;
    const words = new Intl.Collator("en", { numeric: true }), key = (row) => (row[column] === "infinite" ? Number.MAX_VALUE : row[column]);
    this.order = [...this.rows].sort((one, other) => {
      const [a, b] = [key(one), key(other)];
      if (a === null || b === null) return (a === null) - (b === null);
      return this.way * (typeof a === "number" && typeof b === "number" ? a - b : words.compare(a, b));
    });
    this.headings.forEach((heading, index) => { heading.ariaSort = index !== column ? null : this.way > 0 ? "ascending" : "descending"; });
    this.filter();
  }

  filter() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const text = (row) => (row.words ??= row.slice(0, this.shown).filter((cell) => typeof cell === "string").join(" ").toLowerCase());
    this.matching = this.order.filter((row) => words.every((word) => text(row).includes(word)));
    this.start = 0;
    this.show();
  }

  show() {
    const page = this.matching.slice(this.start, this.start + Listing.PAGE), total = this.matching.length;
    this.body.replaceChildren(...page.map((row) => {
      const cells = row.slice(0, this.shown).map((value, column) => (
        this.make("td", { className: this.headings[column].className || (String(value).length < 24 ? "short" : "") }, Listing.text(value))));
      const line = this.make("tr", { className: row === this.picked ? "chosen" : "", onclick: () => announce(row[this.named]) }, ...cells);
      line.dataset.pick = row[this.named];
      return line;
    }));
    this.count.textContent = total ? `${this.start + 1} to ${this.start + page.length} of ${total}` : "No row has these words";
    this.buttons[0].disabled = this.start === 0;
    this.buttons[1].disabled = this.start + Listing.PAGE >= total;
  }

  pick(name) {
    this.picked = this.rows.find((row) => row[this.named] === name) ?? null;
    this.card.hidden = !this.picked;
    if (!this.picked) return;
    const facts = this.columns.map((label, column) => [label, this.picked[column]])
      .filter(([, value], column) => column !== this.named && value !== null && value !== "")
      .map(([label, value]) => this.make("div", {}, this.make("dt", {}, label), this.make("dd", {}, Listing.text(value))));
    const choice = [...document.querySelectorAll(".choice")].find((each) => [...each.querySelector("select").options].some((option) => option.value === name));
    const onward = choice ? [this.make("button", { onclick: () => choice.scrollIntoView() }, "Show it in full")] : [];
    this.card.replaceChildren(this.make("h3", {}, name, ...onward), this.make("dl", { className: "facts" }, ...facts));
    const position = this.matching.indexOf(this.picked);
    if (position >= 0) this.start = position - position % Listing.PAGE;
    this.show();
  }
}
