SET standard_conforming_strings = on;
CREATE TABLE public.t (
  id integer PRIMARY KEY, s text, c character(4), w character varying(6), digits text, n integer, d numeric(8,2),
  f double precision, r real, day date, at timestamp without time zone, flag boolean, doc jsonb, "Mixed" integer
);
INSERT INTO public.t VALUES
(1,'abc','ab','ab  ',' 12 ',7,7.50,2.5,0.1,'2024-02-29','2024-02-29 10:30:00',true,'{"a": 1}',1),
(2,'ABC ','ab  ','ab','-3',-7,-0.05,3.5,0.5,'2023-01-01','2023-01-01 00:00:00.25',false,'{"a": "x"}',2),
(3,'a_c','x','y','+0',0,0.00,0,0,'2024-03-01','2024-03-01 23:59:59',true,'[]',3),
(4,'a\c','abcd','abcd','100',2,100.00,-0.25,2,NULL,NULL,NULL,NULL,4),
(5,'ab  ','ab','','7',3,12345.67,1000000,1,'2024-02-29','2024-02-29 00:00:00',false,'{}',5),
(6,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
