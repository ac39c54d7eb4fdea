/**
 * JSON schemas as descriptions of form fields.
 *
 * A field's `type` is `number` (whose `depths` say if it may be one number, a list or a table),
 * `text`, `flag`, `choice`, `choices`, `object` or `union`.
 */

import { prose, words } from "../wording.js";

export function fieldsOf(schema, components) {
  const { properties = {}, required = [] } = resolve(schema, components);
  return Object.entries(properties)
    .filter(([, property]) => !("const" in property))
    .map(([name, property]) => fieldOf(name, property, required.includes(name), components));
}

function resolve(schema, components) {
  return schema.$ref ? { ...components[schema.$ref.split("/").pop()], ...schema } : schema;
}

function helpIn({ description }) {
  return description && prose(description).replace(/^If false\b/, "If off");
}

function fieldOf(name, property, required, components) {
  const schema = resolve(property, components);
  const field = {
    name,
    label: words(name),
    help: helpIn(schema),
    fallback: schema.default,
    example: schema.examples?.[0],
    required,
  };
  if (schema.discriminator) {
    const options = Object.entries(schema.discriminator.mapping).map(([value, $ref]) => ({
      value,
      label: words(value),
      help: helpIn(resolve({ $ref }, components)),
      fields: fieldsOf({ $ref }, components),
    }));
    // The mapping is in alphabetical order, and the list in the order that the models have.
    const order = schema.oneOf.map(({ $ref }) => $ref);
    const place = (option) => order.indexOf(schema.discriminator.mapping[option.value]);
    return { ...field, type: "union", options: options.sort((a, b) => place(a) - place(b)) };
  }
  if (schema.properties) {
    // An object has no control of its own, so its fields carry its name.
    const label = (inner) =>
      inner.name === "kind" ? field.label : `${inner.label} of ${field.label.toLowerCase()}`;
    const fields = fieldsOf(schema, components).map((inner) => ({ ...inner, label: label(inner) }));
    return { ...field, type: "object", fields };
  }
  return { ...field, ...plainField(schema, components) };
}

function plainField(schema, components) {
  const shapes = (schema.anyOf ?? [schema])
    .filter((shape) => shape.type !== "null")
    .map((shape) => innermost(resolve(shape, components)));
  const [first] = shapes;
  const depths = shapes.map((shape) => shape.depth);
  if (first.enum) return choice(first.enum.map((value) => [value, words(value)]));
  if (first.type === "boolean" && typeof schema.default === "boolean") return { type: "flag" };
  if (first.type === "boolean") {
    return choice([
      [true, "Yes"],
      [false, "No"],
    ]);
  }
  if (first.type === "string") return { type: "text", depths };
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum } = first;
  const bounds = { minimum, maximum, exclusiveMinimum, exclusiveMaximum };
  return { type: "number", isWhole: first.type === "integer", depths, ...bounds };
}

function innermost(schema, depth = 0) {
  return schema.type === "array" ? innermost(schema.items, depth + 1) : { ...schema, depth };
}

/** The parts of a field that offers these pairs of value and label. */
export function choice(pairs) {
  return { type: "choice", options: pairs.map(([value, label]) => ({ value, label })) };
}

/** A number that a view adds to those of the API. */
export function numberField(name, label, details) {
  return { name, label, type: "number", depths: [0], ...details };
}

/** The fields inside an object, or inside the variant of a union that `value` names. */
export function childrenOf(field, value) {
  const holder =
    field.type === "union" ? field.options.find((o) => o.value === value?.kind) : field;
  const rank = (child) => ["number", "choice", "text", "union", "flag"].indexOf(child.type);
  const late = (child) => (rank(child) < 0 ? 5 : rank(child));
  return (holder?.fields ?? []).toSorted((a, b) => late(a) - late(b));
}

/** Every control that `fields` need for `values`, in order, each with its path and value. */
export function controlsOf(fields, values, prefix = "", trail = []) {
  return fields.flatMap((field) => {
    const [path, value] = [prefix + field.name, values?.[field.name]];
    const own = field.type === "object" ? [] : [{ ...field, path, value, trail }];
    const inner = value ?? field.fallback;
    const below = controlsOf(childrenOf(field, inner), inner, `${path}.`, [...trail, field]);
    return [...own, ...below];
  });
}

/** A copy of `values` in which a control has `value`. Undefined leaves the field out. */
export function withValue(values, { trail, name }, value) {
  const [parent, ...rest] = trail;
  if (parent) {
    const inner = values[parent.name] ?? parent.fallback ?? {};
    return { ...values, [parent.name]: withValue(inner, { trail: rest, name }, value) };
  }
  const { [name]: _, ...others } = values;
  return value === undefined ? others : { ...values, [name]: value };
}

/** A value of one variant of a union, which keeps what it can of the previous variant's. */
export function variant(union, kind, previous = {}) {
  const values = childrenOf(union, { kind })
    .map((field) => [field.name, previous[field.name] ?? firstGuess(field)])
    .filter(([, value]) => value !== undefined);
  return { kind, ...Object.fromEntries(values) };
}

function firstGuess(field) {
  if (!field.required) return undefined;
  if (field.example !== undefined) return field.example;
  if (field.type === "union") return variant(field, field.options[0].value);
  if (field.type === "choice") return field.options[0].value;
  if (field.type !== "number") return undefined;
  const [least, most] = rangeOf(field);
  const guess = Math.min(Math.max(field.isWhole ? 100 : 0.3, least), most);
  const list = [Math.max(-guess, least), guess];
  return [guess, list, [list, list.toReversed()]][field.depths[0]];
}

/** The least and greatest values that a number field takes, a little inside any open end. */
export function rangeOf({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }) {
  return [
    minimum ?? (exclusiveMinimum ?? Number.NEGATIVE_INFINITY) + 0.01,
    maximum ?? (exclusiveMaximum ?? Number.POSITIVE_INFINITY) - 0.01,
  ];
}
