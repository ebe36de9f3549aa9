import defer * as heavy from "./heavy.js";
export { default as data } from "./data.json" with { type: "json" };

class Counter {
  accessor count = 0;
}

const menu = (
  <ul title="Q&A" data-link="/find?dish=soup&Page=2">
    <li>Salt & Pepper</li>
    <li>Tom's & Jerry's {count} &amp; R&D</li>
    <li>Drinks (Hot & Cold)</li>
    <li>Fish & <b>Chips</b></li>
    {count > 0 && flags & Spicy && <li>Hot</li>}
  </ul>
);
