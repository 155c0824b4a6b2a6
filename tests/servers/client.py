"""Asks an endpoint through SPARQLWrapper in each of its ways, and prints what it understood as JSON."""

import json
import sys

from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, RDFXML, TURTLE, URLENCODED, XML, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

PATTERN = '{ <http://e/item/7> <http://e/name> ?name FILTER(?name != "é & +") }'


def ask(query, result_format, method=GET, encoding=URLENCODED):
    client = SPARQLWrapper(sys.argv[1], returnFormat=result_format)
    client.setMethod(method)
    client.setRequestMethod(encoding)
    client.setQuery(query)
    return client.queryAndConvert()


def refusal():
    try:
        return ask("SELECT * { ?s }", JSON)
    except QueryBadFormed:
        return "QueryBadFormed"


select, construct = f"SELECT ?name {PATTERN}", f"CONSTRUCT {{ <x:s> <x:p> ?name }} {PATTERN}"
ways = [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)]
print(json.dumps({
    "json": [ask(select, JSON, *way)["results"]["bindings"][0]["name"]["value"] for way in ways],
    "xml": ask(select, XML).getElementsByTagName("literal")[0].firstChild.data,
    "csv": ask(select, CSV).decode(),
    "ask": ask(f"ASK {PATTERN}", JSON)["boolean"],
    "graph": [str(name) for name in ask(construct, RDFXML).objects()],
    "turtle": '"item é7"' in ask(construct, TURTLE).decode(),
    "refusal": refusal(),
}))
