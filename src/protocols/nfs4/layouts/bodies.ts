// Which type each layout puts into the opaque bodies of the base protocol.
import { nested, type XdrType } from '../../../xdr/schema.ts';
import { layouttype4 } from '../basics.ts';
import * as block from './block.ts';
import * as files from './files.ts';
import * as flex from './flexfiles.ts';
import * as objects from './objects.ts';

export const layoutBody: XdrType = nested(layouttype4, {
  LAYOUT4_NFSV4_1_FILES: files.nfsv4_1_file_layout4,
  LAYOUT4_OSD2_OBJECTS: objects.pnfs_osd_layout4,
  LAYOUT4_BLOCK_VOLUME: block.pnfs_block_layout4,
  LAYOUT4_FLEX_FILES: flex.ff_layout4,
  LAYOUT4_SCSI: block.pnfs_scsi_layout4,
});

export const deviceAddressBody: XdrType = nested(layouttype4, {
  LAYOUT4_NFSV4_1_FILES: files.nfsv4_1_file_layout_ds_addr4,
  LAYOUT4_OSD2_OBJECTS: objects.pnfs_osd_deviceaddr4,
  LAYOUT4_BLOCK_VOLUME: block.pnfs_block_deviceaddr4,
  LAYOUT4_FLEX_FILES: flex.ff_device_addr4,
  LAYOUT4_SCSI: block.pnfs_scsi_deviceaddr4,
});

export const hintBody: XdrType = nested(layouttype4, {
  LAYOUT4_NFSV4_1_FILES: files.nfsv4_1_file_layouthint4,
  LAYOUT4_OSD2_OBJECTS: objects.pnfs_osd_layouthint4,
  LAYOUT4_BLOCK_VOLUME: block.pnfs_block_layouthint4,
  LAYOUT4_FLEX_FILES: flex.ff_layouthint4,
});

export const updateBody: XdrType = nested(layouttype4, {
  LAYOUT4_OSD2_OBJECTS: objects.pnfs_osd_layoutupdate4,
  LAYOUT4_BLOCK_VOLUME: block.pnfs_block_layoutupdate4,
  LAYOUT4_FLEX_FILES: flex.ff_layoutupdate4,
  LAYOUT4_SCSI: block.pnfs_scsi_layoutupdate4,
});

export const returnBody: XdrType = nested(layouttype4, {
  LAYOUT4_OSD2_OBJECTS: objects.pnfs_osd_layoutreturn4,
  LAYOUT4_FLEX_FILES: flex.ff_layoutreturn4,
});
