-- The café.
CREATE TABLE cages (
  id integer PRIMARY KEY,
  animal text DEFAULT 'barn owl'
);

SELECT animal, count(*) FROM cages
WHERE id > 4 GROUP BY animal;
