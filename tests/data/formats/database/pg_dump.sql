--
-- PostgreSQL database dump
--

\restrict abc

SET statement_timeout = 0;
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);

CREATE FUNCTION public.one() RETURNS integer
    LANGUAGE sql
    AS $$ SELECT 1; $$;

CREATE TABLE public.author (
    id integer NOT NULL,
    name character varying(40) NOT NULL,
    born date
);

ALTER TABLE public.author OWNER TO library;

CREATE SEQUENCE public.author_id_seq AS integer START WITH 1 INCREMENT BY 1 NO MINVALUE NO MAXVALUE CACHE 1;

ALTER SEQUENCE public.author_id_seq OWNED BY public.author.id;

CREATE TABLE public.book (
    code character varying(30) NOT NULL,
    title text NOT NULL,
    price numeric(8,2),
    author integer
);

COMMENT ON TABLE public.book IS 'In print; or not';

ALTER TABLE ONLY public.author ALTER COLUMN id SET DEFAULT nextval('public.author_id_seq'::regclass);

COPY public.author (id, name, born) FROM stdin;
1	Zoë O'Hara	1970-03-25
2	René Brühl	\N
\.

COPY public.book (code, title, price, author) FROM stdin;
007	Salt; "pepper", and more	12.50	1
123456789012345678901234567890	Two\nlines	1234.75	2
12	Back\\slash	\N	1
\.

SELECT pg_catalog.setval('public.author_id_seq', 2, true);

ALTER TABLE ONLY public.author
    ADD CONSTRAINT author_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.book
    ADD CONSTRAINT book_pkey PRIMARY KEY (code);

ALTER TABLE ONLY public.book
    ADD CONSTRAINT book_author_fkey FOREIGN KEY (author) REFERENCES public.author(id);

\unrestrict abc
