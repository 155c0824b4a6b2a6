WITH w AS (SELECT code, author FROM book WHERE price BETWEEN 1 AND 2.5 OR title LIKE 'S%' ESCAPE '!')
SELECT w.code, COALESCE(UPPER(a.name), 'x') || CAST(a.born AS TEXT) AS title
FROM w LEFT JOIN author a ON a.id = w.author
WHERE a.id IN (SELECT author FROM book) AND NOT EXISTS (SELECT 1 FROM book b WHERE b.code = w.code AND b.price IS NULL)
