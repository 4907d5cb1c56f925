// The controls of a sweep table: which sweep, and what is played through it.

import { tableFields, type Field } from '../viewer.ts';
import type { Selection } from '../worker/protocol.ts';
import { app } from './app.ts';
import { Fields } from './field.tsx';

const WHICH_SWEEP = ['frequency', 'supply'];

export const isTable = (selection: Selection | undefined) => selection?.amplifier === 'table';

/** As a list of what the table has. With no choice to make, there is no control. */
function asList(field: Field): Field[] {
  const offered = app.check.value?.preview?.value.tableChoices(field.name) ?? [];
  const choices = offered.map(([value, label]) => ({ value: String(value), label, heading: '' }));
  const value = field.given ? String(Number(field.value)) : choices[0]?.value;
  if (choices.some((choice) => choice.value === value))
    return [{ ...field, choices, value: value ?? '' }];
  return field.given ? [field] : [];
}

export function TableStep() {
  const fields = tableFields(app.query.value);
  const isAsked = ({ name, given }: Field) =>
    name === 'power-unit' && (given || app.check.value?.problem !== undefined);
  const lists = fields.filter(({ name }) => WHICH_SWEEP.includes(name)).flatMap(asList);
  return (
    <>
      <Fields fields={[...lists, ...fields.filter(isAsked)]} />
      <details>
        <summary>Adjust drive and signal</summary>
        <Fields
          fields={fields.filter((field) => !WHICH_SWEEP.includes(field.name) && !isAsked(field))}
        />
      </details>
    </>
  );
}
