"use strict";
// Plays one day under two strategies. playback.py describes its data, whose text is escaped.

const COLOURS = ["#1769aa", "#e08214", "#1b8a6b", "#8a63b8", "#c2457e", "#2aa1b8", "#7a8a1c", "#8c564b"];
const PLAYING_TIME = 20000; // ms for a whole day
const colourOf = (lane) => COLOURS[lane % COLOURS.length];
const rowsOf = (columns) =>
  Object.values(columns)[0].map((_, row) =>
    Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells[row]])),
  );
const trace = (points, style) => ({
  x: points.map((point) => point?.x ?? null),
  y: points.map((point) => point?.y ?? null),
  hovertext: points.map((point) => point?.text),
  hoverinfo: style.mode === "lines" ? "skip" : "text",
  mode: "markers",
  ...style,
});
const marks = (points, marker) => {
  const [color, symbol] = ["color", "symbol"].map((key) => points.map((point) => point[key]));
  return trace(points, { marker: { color, symbol, ...marker } });
};
const byColour = (legs, pointsOf, width, opacity) =>
  COLOURS.map((color) => {
    const points = legs.filter((leg) => colourOf(leg.lane) === color).flatMap(pointsOf);
    return trace(points, { mode: "lines", line: { color, width }, opacity });
  });

function timeText({ clock }, minute) {
  if (!clock.offsets) return (clock.zero + minute * clock.pace).toLocaleString("en");
  const wall = minute + (clock.offsets.findLast(([from]) => from <= minute) ?? clock.offsets[0])[1];
  const days = Math.floor(wall / 1440);
  const time = new Date(wall * 60000).toISOString().slice(11, 16);
  return days ? `${time} (${days > 0 ? "+" : "−"}${Math.abs(days)} d)` : time;
}

// Returns a strategy's legs, each with its two ends and its times, and the orders that it missed.
function readRun(day, index) {
  const orders = rowsOf(day.orders), at = (minute) => timeText(day, minute);
  const about = (order) =>
    `<b>Order ${order.id}</b><br>Placed ${at(order.placed)}` +
    (order.opens > 0 ? `<br>Not before ${at(order.opens)}` : "") +
    (order.closes === null ? "" : `<br>Due ${at(order.closes)}`);
  let here, finish = 0;
  const legs = rowsOf(day.runs[index].legs).map((leg) => {
    const order = orders[leg.order], picksUp = leg.kind === "pickup";
    const from = leg.from_x === null ? here : { x: leg.from_x, y: leg.from_y };
    const stop = picksUp ? { x: order.pickup_x, y: order.pickup_y } : (order ?? leg);
    here = leg.kind === "break" ? from : { x: stop.x, y: stop.y };
    const depart = finish + leg.pause, arrive = depart + leg.drive, start = arrive + leg.wait;
    finish = start + leg.stay;
    const deed = order ? `${about(order)}<br>${picksUp ? "Picked up" : "Served"}` : leg.kind;
    const text = `${deed} ${at(start)}, vehicle ${day.vehicles[leg.lane]}`;
    return { ...leg, order, from, to: here, depart, arrive, start, finish, text };
  });
  const missed = Object.entries(day.runs[index].missed)
    .map(([row, fate]) => ({ ...orders[row], text: `${about(orders[row])}<br>${fate}` }));
  return { legs, missed };
}

function position(leg, now) {
  const share = now >= leg.arrive ? 1 : Math.max(now - leg.depart, 0) / (leg.drive || 1);
  const along = (axis) => leg.from[axis] + share * (leg.to[axis] - leg.from[axis]);
  return leg.from?.x == null || leg.to.x == null ? {} : { x: along("x"), y: along("y") };
}

function mapTraces(day, { legs, missed }, now) {
  const moves = legs.filter((leg) => leg.kind !== "break");
  const begun = moves.filter((leg) => leg.depart <= now);
  const firsts = moves.filter((leg, index) => leg.lane !== moves[index - 1]?.lane);
  const lasts = new Map([...firsts, ...begun].map((leg) => [leg.lane, leg]));
  const ofVehicle = (leg, point) =>
    ({ ...point, color: colourOf(leg.lane), text: `Vehicle ${day.vehicles[leg.lane]}` });
  const stops = legs.filter((leg) => leg.order?.placed <= now).map((leg) => ({
    ...leg.to,
    text: leg.text,
    color: leg.start <= now ? colourOf(leg.lane) : "#39414e",
    symbol: (leg.kind === "pickup" ? "triangle-up" : "circle") + (leg.start <= now ? "" : "-open"),
  }));
  const vehicles = [...lasts.values()].map((leg) => ofVehicle(leg, position(leg, now)));
  return [
    ...byColour(begun, (leg) => [leg.from, position(leg, now), null], 1.6, 0.65),
    marks(stops, { size: 8 }),
    marks(missed.filter((order) => order.placed <= now), { size: 9, symbol: "x", color: "#c8372d" }),
    marks(firsts.map((leg) => ofVehicle(leg, leg.from)), { size: 11, symbol: "square", color: "#1b2230" }),
    marks(vehicles, { size: 14, symbol: "diamond", line: { color: "white", width: 1.5 } }),
  ];
}

function timeline(day, { legs }) {
  const lanes = day.vehicles.length, pitch = Math.min(24, 600 / lanes), width = 0.65 * pitch;
  const bar = (from, to) => (leg) => [{ x: leg[from], y: leg.lane }, { x: leg[to], y: leg.lane }, null];
  const visits = legs.filter((leg) => leg.order), pauses = legs.filter((leg) => leg.kind && !leg.order);
  const ticks = [...visits, ...pauses].map((leg) =>
    ({ x: leg.start, y: leg.lane, text: leg.text, color: leg.order ? colourOf(leg.lane) : "#9aa3b1" }));
  const data = [
    ...byColour(legs, bar("depart", "arrive"), width, 0.25),
    ...byColour(visits, bar("start", "finish"), width, 1),
    trace(pauses.flatMap(bar("start", "finish")), { mode: "lines", line: { color: "#9aa3b1", width } }),
    marks(ticks, { symbol: "line-ns-open", size: 0.7 * width }),
  ];
  const step = 60 * Math.ceil(day.end / 360), hours = [0, 1, 2, 3, 4, 5, 6].map((n) => n * step);
  const named = [...day.vehicles.keys()].filter((lane) => lane % Math.ceil(14 / pitch) === 0);
  const hourText = hours.map((hour) => timeText(day, hour).split(" ")[0]);
  return [data, {
    height: 44 + pitch * Math.max(lanes, 1), showlegend: false, hovermode: "closest",
    xaxis: { range: [0, day.end], tickvals: hours, ticktext: hourText, showgrid: true, zeroline: false },
    yaxis: { range: [lanes - 0.5, -0.5], tickvals: named, showgrid: false, zeroline: false,
      ticktext: named.map((lane) => day.vehicles[lane]) },
  }];
}

if (byId("day")) {
  const slider = byId("time"), button = byId("play"), menus = [byId("left"), byId("right")];
  let day, sides = [], playing = null;

  const showTime = () => {
    const now = slider.valueAsNumber;
    byId("clock").value = timeText(day, now);
    return Promise.all(sides.map(({ side, run, lanes }) => {
      const served = run.legs.filter((leg) => leg.order && leg.kind !== "pickup" && leg.start <= now);
      const missed = run.missed.filter((order) => order.placed <= now);
      side.querySelector(".tally").textContent = `${served.length} served, ${missed.length} not`;
      const cursor = { type: "line", x0: now, x1: now, y0: 0, y1: 1, yref: "paper", line: { width: 1.5 } };
      const map = side.querySelector(".map");
      return Promise.all([Plotly.relayout(lanes, { shapes: [cursor] }), map && draw(map, mapTraces(day, run, now))]);
    }));
  };

  keepDrawn(byId("replay"), [byId("day"), ...menus], async () => {
    const atEnd = !day || slider.value === slider.max;
    day = await unpack(`day-${byId("day").value}`);
    slider.max = day.end;
    if (atEnd) slider.value = day.end;
    sides = await Promise.all(menus.map(async (menu) => {
      const side = menu.closest(".side"), lanes = side.querySelector(".timeline");
      const run = readRun(day, menu.value);
      await draw(lanes, ...timeline(day, run));
      return { side, run, lanes };
    }));
    await showTime();
  });

  const setPlaying = (turn) => {
    playing = turn;
    button.textContent = turn ? "Pause" : "Play";
  };
  slider.addEventListener("input", () => day && (setPlaying(null), showTime()));
  button.addEventListener("click", async () => {
    const from = slider.value === slider.max ? 0 : slider.valueAsNumber, began = performance.now();
    setPlaying(playing || !day ? null : began);
    while (playing === began) {
      slider.value = from + ((performance.now() - began) * day.end) / PLAYING_TIME;
      if (slider.value === slider.max) setPlaying(null);
      await showTime();
      await new Promise(requestAnimationFrame);
    }
  });
}
