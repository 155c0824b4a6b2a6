-- MySQL dump 10.13
/*!40101 SET NAMES utf8mb4 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;

DROP TABLE IF EXISTS `book`;
CREATE TABLE `book` (
  `code` varchar(30) NOT NULL,
  `title` varchar(80) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL COMMENT 'As printed',
  `price` decimal(8,2) DEFAULT NULL,
  `author` int unsigned DEFAULT NULL,
  PRIMARY KEY (`code`),
  KEY `by_author` (`author`),
  CONSTRAINT `book_ibfk_1` FOREIGN KEY (`author`) REFERENCES `author` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;

LOCK TABLES `book` WRITE;
/*!40000 ALTER TABLE `book` DISABLE KEYS */;
INSERT INTO `book` VALUES ('007','Salt; \"pepper\", and more',12.50,1),('123456789012345678901234567890','Two\nlines',1234.75,2),('12','Back\\slash',NULL,1);
UNLOCK TABLES;

DROP TABLE IF EXISTS `author`;
CREATE TABLE `author` (
  `id` int unsigned NOT NULL AUTO_INCREMENT,
  `name` varchar(40) NOT NULL,
  `born` date DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4;

INSERT INTO `author` VALUES (1,'Zoë O\'Hara','1970-03-25'),(2,'René Brühl',NULL);
