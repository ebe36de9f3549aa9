-- The café.
CREATE TABLE cages (
  id integer PRIMARY KEY,
  size real NOT NULL,
  animal text DEFAULT 'barn owl'
);

SELECT animal, count(*) FROM cages
WHERE id > 5 GROUP BY animal;
