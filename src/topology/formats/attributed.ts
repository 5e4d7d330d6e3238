import { InputError, quote } from "../../runtime/errors.js";
import { toNumber } from "../../runtime/text.js";
import { parseBandwidthBps, parseDurationMs } from "../../runtime/units.js";
import type { MapBuilder } from "../builder.js";
import { lineAt, onLine, readNumber } from "./format.js";

const EARTH_RADIUS_KM = 6371;
/** Light in fibre. */
const KM_PER_MS = 200;

/** Values by lower-case name. */
export type Attributes = ReadonlyMap<string, string>;

interface Element {
  /** Where it starts in the text. */
  readonly offset: number;
  readonly attributes: Attributes;
}

/** What GraphML and GML both hold. */
export interface AttributedGraph {
  readonly nodes: (Element & { readonly id: string | undefined })[];
  readonly edges: (Element & {
    readonly source: string | undefined;
    readonly target: string | undefined;
    readonly directed: boolean;
  })[];
}

type Place = Readonly<Record<"latitude" | "longitude", number>>;

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Both formats escape characters as XML does. */
export function decodeEntities(text: string): string {
  return text
    .replace(
      /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-f]{1,6}));/gi,
      (whole, name?: string, code?: string) => {
        if (name) return ENTITIES[name.toLowerCase()] as string;
        const point = Number(`0${code}`);
        return point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : whole;
      },
    )
    .normalize();
}

/** The first of these attributes that has a value. Python writes a missing one as None or nan. */
function pick(attributes: Attributes, ...names: string[]): string | undefined {
  return names.map((name) => attributes.get(name)).find((text) => text && !/^(none|nan)$/i.test(text));
}

function readDegrees(what: string, text: string, most: number): number {
  const value = toNumber(text);
  if (value !== undefined && Math.abs(value) <= most) return value;
  throw new InputError(`the ${what} must be a number from -${most} to ${most}, not ${quote(text)}`);
}

function placeOf(attributes: Attributes): Place | undefined {
  const [latitude, longitude] = [pick(attributes, "latitude", "lat"), pick(attributes, "longitude", "lon")];
  if (latitude === undefined || longitude === undefined) return undefined;
  return {
    latitude: readDegrees("latitude", latitude, 90),
    longitude: readDegrees("longitude", longitude, 360),
  };
}

/** Along the great circle, by the haversine formula, to the nanosecond so that all platforms agree. */
function delayBetweenMs(a: Place, b: Place): number {
  const radians = Math.PI / 180;
  const haversine = (degrees: number): number => Math.sin((degrees * radians) / 2) ** 2;
  const narrowing = Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians);
  const h = haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
  return Number(((2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(h, 1)))) / KM_PER_MS).toFixed(6));
}

function statedDelayMs(attributes: Attributes, builder: MapBuilder): number | undefined {
  const text = pick(attributes, "delay", "latency");
  if (text === undefined) return undefined;
  if (toNumber(text) === undefined) return parseDurationMs(text);
  builder.notice("took delays with no unit as milliseconds");
  return readNumber("the delay", text);
}

/** A speed of 0 stands for an unknown one. */
function bandwidthBpsOf(attributes: Attributes, builder: MapBuilder): number | undefined {
  const raw = pick(attributes, "linkspeedraw");
  if (raw !== undefined) return readNumber("LinkSpeedRaw", raw) || undefined;
  const text = pick(attributes, "bandwidth", "capacity");
  if (text === undefined) return undefined;
  if (toNumber(text) === undefined) return parseBandwidthBps(text) || undefined;
  builder.notice("bandwidths with no unit are not used; such links are unlimited");
  return undefined;
}

function required(element: string, key: string, value: string | undefined): string {
  if (value) return value;
  throw new InputError(`${element} has no ${key}`);
}

export function addGraph({ nodes, edges }: AttributedGraph, text: string, builder: MapBuilder): void {
  const each = <T extends Element>(elements: readonly T[], add: (element: T) => void): void => {
    for (const element of elements) {
      onLine(
        () => lineAt(text, element.offset),
        () => add(element),
      );
    }
  };
  const places = new Map<string, Place | undefined>();
  each(nodes, ({ id: given, attributes }) => {
    const id = required("a node", "id", given);
    const place = placeOf(attributes);
    places.set(id, place);
    builder.addNode({
      id,
      label: pick(attributes, "label", "name"),
      x: place?.longitude ?? toNumber(attributes.get("x")),
      y: place?.latitude ?? toNumber(attributes.get("y")),
    });
  });
  each(edges, ({ source, target, directed, attributes }) => {
    const [a, b] = [required("an edge", "source", source), required("an edge", "target", target)];
    const [from, to] = [places.get(a), places.get(b)];
    const metric = pick(attributes, "metric", "weight");
    if (directed) builder.notice("directed edges are used in both directions");
    const details = {
      delayMs: statedDelayMs(attributes, builder) ?? (from && to && delayBetweenMs(from, to)),
      bandwidthBps: bandwidthBpsOf(attributes, builder),
      metric: metric === undefined ? undefined : readNumber("the metric or weight", metric),
    };
    builder.addLink(a, b, details, { directed });
  });
}
