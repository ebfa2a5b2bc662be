// Counts a pcap file's packets with the pcap-parser package.
import pcapParser from 'pcap-parser';

let frames = 0;
pcapParser
  .parse(process.argv[2])
  .on('packet', () => frames++)
  .on('end', () => console.log(frames));
