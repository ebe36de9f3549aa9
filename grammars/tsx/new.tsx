type Props = { area: number; names: string[] };

// Shows animals.
function Pen(props: Props) {
  const [shown, setOpen] = useState<boolean>(false);
  return (
    <ul className="café" onClick={() => setOpen(!shown)}>
      {props.area} m² for
      {props.names.map((name) => (
        <li key={name}>{name}</li>
      ))}
    </ul>
  );
}

export const Zoo = () => <Pen area={4} names={[]} />;
