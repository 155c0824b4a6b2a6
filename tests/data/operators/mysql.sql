CREATE TABLE `t` (
  `id` int PRIMARY KEY, `s` varchar(20), `u` varchar(20) COLLATE utf8mb4_unicode_ci, `b` varchar(20) COLLATE utf8mb4_bin,
  `far` varchar(20), `digits` varchar(20), `n` int, `d` decimal(8,2), `f` double, `r` float, `day` date, `at` datetime,
  `flag` tinyint(1), `e` enum('low','High'), `Mixed` int
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `t` VALUES
(1,'abc','abc','abc','Müller','12',7,7.50,2.5,0.1,'2024-02-29','2024-02-29 10:30:00',1,'low',1),
(2,'ABC ','ABC ','ABC ','北京',' 12.7 m',-7,-0.05,3.5,0.5,'2023-01-01','2023-01-01 00:00:00',0,'High',2),
(3,'a_c','a_c','abc ','Москва','x',0,0.00,0,0,'2024-03-01','2024-03-01 23:59:59',2,'low',3),
(4,'a\\c','a-c','b','muller','1e2',2,100.00,-0.25,2,NULL,NULL,NULL,NULL,4),
(5,'','Z9','','José','-3',3,12345.67,1000000,1,'2024-02-29','2024-02-29 00:00:00',1,'High',5),
(6,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
