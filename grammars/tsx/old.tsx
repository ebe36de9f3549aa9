type Props = { size: number; names: string[] };

// Shows animals.
function Cage(props: Props) {
  const [open, setOpen] = useState<boolean>(false);
  return (
    <ul className="café" onClick={() => setOpen(!open)}>
      {props.size} m² for
      {props.names.map((name) => (
        <li key={name}>{name}</li>
      ))}
    </ul>
  );
}

export const Zoo = () => <Cage size={4} names={[]} />;
