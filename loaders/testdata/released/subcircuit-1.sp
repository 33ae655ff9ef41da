* resistor network of 5 nodes and 5 edges, written by sglab
* node node_2 is "=a b"
* node node_3 is "0"
* node node_4 is "\u00e9\x1b"
* node 0 is "earth"
.subckt block in node_2 node_3
R1 in node_2 2
R2 node_2 node_3 0.25
R3 in node_4 8
R4 node_3 0 0.0009765625
R5 node_4 0 1
.ends block
